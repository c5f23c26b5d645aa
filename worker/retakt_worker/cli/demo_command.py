"""`retakt demo`."""

import asyncio
import logging
import signal
from collections.abc import Coroutine
from dataclasses import replace
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.connections import child_environment, kafka_options, redis_options
from retakt_worker.cli.demo_output import Output, invitation, say
from retakt_worker.demo import room, servers
from retakt_worker.demo.case import PAPER, Case
from retakt_worker.demo.processes import Processes
from retakt_worker.demo.session import session, stay
from retakt_worker.reports.output import check_output
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream.clients import as_user_error
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.terminal import counted, safe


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
@kafka_options(required=False)
@redis_options(required=False)
def command(
    folder: Path,
    policy: str | None,
    out: Path | None,
    keep: bool,
    kafka: KafkaSettings | None,
    redis: RedisSettings | None,
) -> None:
    """Play a case through Kafka and a real worker, and print each revision as it arrives.

    CASE_DIR has a plant.toml and an events.jsonl. The default is the plant of Sawik's paper, with
    generated orders. The events' own times move the worker's manual clock.

    Without --kafka and --redis, an embedded broker and store run on loopback until the demo ends.
    On your own servers it takes new topics if the usual ones are in use, and replaces a stored
    plant only if an earlier demo left it.
    """
    case = Case.read(folder)
    case = replace(case, plant=options.with_options(case.plant, policy, None))
    if out:
        check_output(out, case.plant_file, case.events_file)
    for refusal in case.refusals:
        say(safe(refusal))
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)  # a line for each try in an outage
    played = asyncio.Event()
    with Processes() as processes:
        stopped_by = _run(_demo(Output(case, out), processes, kafka, redis, keep, played))
    if stopped_by:
        say("Stopped.")
        # With --keep, a signal is the usual end.
        raise SystemExit(0 if played.is_set() else 128 + stopped_by)


async def _demo(
    output: Output,
    processes: Processes,
    kafka: KafkaSettings | None,
    redis: RedisSettings | None,
    keep: bool,
    played: asyncio.Event,
) -> None:
    case = output.case
    redis = redis or RedisSettings(servers.start_store(processes))
    kafka = await _unused(kafka) if kafka else KafkaSettings(servers.start_broker(processes))
    say(f"Starting a worker on Kafka at {kafka} and Redis at {redis}")
    environment = child_environment(kafka, redis)
    with as_user_error(kafka):
        async with session(case, processes, kafka, redis, environment, output) as player:
            events = counted(sum(map(len, case.periods.values())), "event")
            say(f"The plan is at {player.worker.page}{'' if keep else ' (--keep leaves it up)'}")
            say(
                safe(f"Playing {events} of {case.plant.id} under {case.plant.policy}, ")
                + f"and reading {kafka.topics.schedule} and {kafka.topics.inventory}"
            )
            for period, records in case.periods.items():
                await player.play(period, records)
            player.worker.look()
            output.save()
            played.set()
            if keep:
                say(invitation(case, kafka, redis, player.worker.page))
                await stay(player, processes)


async def _unused(kafka: KafkaSettings) -> KafkaSettings:
    await kafka.probe()
    with as_user_error(kafka):
        if not await room.in_use(kafka):
            return kafka
    kafka = room.set_apart(kafka)
    say(f"The usual topics or group are in use, so this run's begin with {kafka.group}")
    return kafka


def _run(demo: Coroutine[None, None, None]) -> int | None:
    """Returns the signal that ended it, if one did."""

    async def until_signal() -> int | None:
        task, received = asyncio.create_task(demo), []

        def stop(number: int) -> None:
            received.append(number)
            task.cancel()

        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # `nohup` asks that a hang-up be ignored.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                asyncio.get_running_loop().add_signal_handler(number, stop, number)
        await asyncio.wait([task])
        return received[0] if task.cancelled() and received else task.result()

    return asyncio.run(until_signal())
