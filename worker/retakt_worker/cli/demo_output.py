"""What `retakt demo` prints and writes."""

import shlex
import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path

import click

from retakt_worker.demo.case import Case
from retakt_worker.demo.subscriber import Delivery
from retakt_worker.planning.calendar import Calendar
from retakt_worker.reports import revision_rows
from retakt_worker.reports.output import replacing, write_revisions
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream.kafka_connection import KafkaSettings, Topics
from retakt_worker.terminal import safe


@dataclass
class Output:
    case: Case
    out: Path | None
    shown: int = 0
    _deliveries: list[Delivery] = field(default_factory=list)
    _live: bool = False

    def show(self, delivery: Delivery) -> None:
        if self.out:
            self._deliveries.append(delivery)
        if self._live:
            self._write()
        if not self.shown:
            click.echo(revision_rows.header())
        self.shown += 1
        click.echo(revision_rows.row(delivery.revision))

    def say(self, text: str) -> None:
        click.echo(text, err=True)

    def invite(self, kafka: KafkaSettings, redis: RedisSettings, page: str | None) -> None:
        self.say(invitation(self.case, kafka, redis, page))

    def warn(self, text: str) -> None:
        self.say(safe(f"Warning: {text}"))

    def save(self) -> None:
        """Write the file, and from now on keep it up to date."""
        if self.out:
            self._write()
            self._live = True
            self.say(
                f"{'Wrote' if self._deliveries else 'The first revision will go to'} {self.out}"
            )

    def _write(self) -> None:
        assert self.out
        if not self._deliveries:  # With no events, the first revision is still to come.
            return
        if self.out.suffix.lower() != ".jsonl":
            write_revisions(self.out, self.case.plant, [d.revision for d in self._deliveries])
            return
        with replacing(self.out) as file:
            file.writelines(message + b"\n" for d in self._deliveries for message in d.messages)


def invitation(case: Case, kafka: KafkaSettings, redis: RedisSettings, page: str | None) -> str:
    """How to go on from another terminal."""
    variables = {"RETAKT_KAFKA": str(kafka), "RETAKT_REDIS": str(redis)}
    usual = vars(Topics())
    for role, name in vars(kafka.topics).items():
        if name != usual[role]:
            variables[f"RETAKT_TOPIC_{role.upper()}"] = name
    plant = shlex.quote(str(case.plant_file.absolute()))
    tomorrow = Calendar(case.plant).day(max(case.periods, default=0) + 1)
    # After `make demo`, the command is in a virtual environment that nobody has activated.
    commands = shlex.quote(str(Path(sys.executable).parent))
    path = [] if shutil.which("retakt") else [f'  export PATH={commands}:"$PATH"']
    lines = [
        f"\nStill running, with the plan at {page}",
        "Ctrl-C stops it. In another terminal:\n",
        *path,
        *(f"  export {name}={shlex.quote(value)}" for name, value in variables.items()),
        f"  PLANT={plant}",
        '  retakt send "$PLANT" FILE  # your own events or orders',
        '  retakt status "$PLANT"',
        f'  retakt clock "$PLANT" {tomorrow}  # begin the next period\n',
    ]
    return "\n".join(lines)
