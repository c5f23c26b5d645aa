"""`retakt demo`."""

from dataclasses import replace
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.connections import child_environment, kafka_or_topics_options, redis_options
from retakt_worker.cli.demo_output import Output
from retakt_worker.demo.case import PAPER, Case
from retakt_worker.demo.playthrough import Playthrough
from retakt_worker.reports.output import check_output
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream.kafka_connection import KafkaSettings, Topics
from retakt_worker.terminal import safe


@click.command("demo")
@click.argument("folder", metavar="[CASE_DIR]", type=options.FILE, default=PAPER)
@options.policy_option
@click.option(
    "--out",
    type=options.FILE,
    metavar="FILE",
    help="Write the events received (.jsonl), a report (.html), or the last plan (.csv, .xlsx).",
)
@click.option("--keep", is_flag=True, help="Leave it all running for your own events.")
@kafka_or_topics_options()
@redis_options(required=False)
def command(
    folder: Path,
    policy: str | None,
    out: Path | None,
    keep: bool,
    kafka: KafkaSettings | Topics,
    redis: RedisSettings | None,
) -> None:
    """Play a case through Kafka and a real worker, and print each revision as it arrives.

    CASE_DIR has a plant.toml and an events.jsonl; with --keep, the plant file is enough. The
    default is the plant of Sawik's paper, with generated orders. The events' own times move the
    worker's manual clock.

    Without --kafka and --redis, an embedded broker and store run on loopback until the demo ends.
    On your own servers it takes new topics if the usual ones are in use, and replaces a stored
    plant only if an earlier demo left it.
    """
    case = Case.read(folder, needs_events=not keep)
    case = replace(case, plant=options.with_options(case.plant, policy, None))
    if out:
        check_output(out, case.plant_file, case.events_file)
    output = Output(case, out)
    for refusal in case.refusals:
        output.say(safe(refusal))
    demo = Playthrough(case, output, child_environment, keep)
    if stopped_by := demo.run(kafka, redis):
        output.say("Stopped.")
        # With --keep, a signal is the usual end.
        raise SystemExit(0 if demo.played else 128 + stopped_by)
