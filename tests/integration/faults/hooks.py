"""Faults at the numbered steps. Run as a module, this is `retakt` with a hook around each step.

A test arms a hook by writing a file; the first worker to reach that step claims it.
"""

import asyncio
import contextlib
import functools
import inspect
import json
import os
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path

from tests.servers.waiting import wait_until

VARIABLE = "RETAKT_TEST_HOOKS"
CONSTANTS = "RETAKT_TEST_CONSTANTS"
STEPS = [
    "ingest-1-decode",
    "ingest-2-store",
    "ingest-3-dead-letters",
    "ingest-4-acknowledge",
    "commit-1-read",
    "commit-2-solve",
    "commit-3-commit",
    "publish-1-read",
    "publish-2-send",
    "publish-3-clear",
    "dispatch-1-read",
    "dispatch-2-send",
    "dispatch-3-note",
]


class Hooks:
    """The test's side."""

    def __init__(self, folder):
        self._folder = folder
        paths = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]
        self.environment = {
            VARIABLE: str(folder),
            "PYTHONPATH": os.pathsep.join(filter(None, paths)),
        }

    def arm(self, when, step, action):
        """`when` is before or after; `action` is kill, freeze, error, or hold until released."""
        self.release()
        self._write("armed", f"{when} {step} {action}")

    def advance(self, when, step, action):
        """Let a worker that is held go on, into this fault."""
        self._write("armed", f"{when} {step} {action}")
        (self._folder / "fired").unlink()

    def fired(self):
        """The process id of the worker that met the fault, or None."""
        with contextlib.suppress(FileNotFoundError, ValueError):
            return int((self._folder / "fired").read_text())

    def wait(self):
        return wait_until(self.fired, "a worker to reach the step")

    def release(self):
        for name in ("armed", "fired"):
            (self._folder / name).unlink(missing_ok=True)

    def spoil(self, plant, how):
        """Make each solve of a plant "fail" or run "long", or mend it with ""."""
        self._write(f"solves-{plant}", how)

    def spoil_ingest(self, spoiled):
        """Make every batch that has records crash the consumer."""
        self._write("ingest", "fail" if spoiled else "")

    def _write(self, name, text):
        (self._folder / "draft").write_text(text)
        (self._folder / "draft").replace(self._folder / name)


def _read(name):
    with contextlib.suppress(FileNotFoundError):
        return (Path(os.environ[VARIABLE]) / name).read_text()
    return ""


def _strike(when, step, error):
    """Returns whether the step is to be held."""
    folder = Path(os.environ[VARIABLE])
    if not (armed := _read("armed")).startswith(f"{when} {step} "):
        return False
    try:
        (folder / "armed").rename(folder / "claimed")
    except FileNotFoundError:
        return False
    (folder / "fired").write_text(str(os.getpid()))
    action = armed.split()[-1]
    if action == "error":
        raise error("a fault from the test")
    if action != "hold":
        os.kill(os.getpid(), signal.SIGKILL if action == "kill" else signal.SIGSTOP)
    return action == "hold"


def _hook(owner, name, step, error, applies=lambda *_, **__: True):
    original = getattr(owner, name)

    def reach(when):
        if _strike(when, step, error):
            wait_until(lambda: not _read("fired"), "the release", timeout=280)

    async def reach_async(when):
        if _strike(when, step, error):
            await asyncio.to_thread(wait_until, lambda: not _read("fired"), "the release", 280)

    def plain(*arguments, **options):
        reach("before")
        result = original(*arguments, **options)
        reach("after")
        return result

    async def awaited(*arguments, **options):
        if not applies(*arguments, **options):
            return await original(*arguments, **options)
        await reach_async("before")
        result = await original(*arguments, **options)
        await reach_async("after")
        return result

    setattr(owner, name, awaited if inspect.iscoroutinefunction(original) else plain)


def _spoiled(revise, book, solve, **options):
    def slowly(problem, time_limit):
        time.sleep(time_limit)
        return replace(solve(problem, time_limit), seconds=time_limit)

    how = _read(f"solves-{book.plant.id.replace('/', '')}")
    if how == "fail":
        raise ArithmeticError("a fault from the test")
    return revise(book, slowly if how == "long" else solve, **options)


def _install():
    from aiokafka.errors import KafkaConnectionError as KafkaDown
    from redis.exceptions import ConnectionError as RedisDown

    from retakt_worker.service import ingest, planner, sorting, worker
    from retakt_worker.store.plant_store import PlantStore
    from retakt_worker.store.row_store import RowStore
    from retakt_worker.store.stored_book import StoredBook
    from retakt_worker.stream import consumer, producer
    from retakt_worker.stream.dispatch_topic import DispatchTopic

    def sends_to(*topics):
        return lambda _, messages: isinstance(messages, list) and messages[0].topic.endswith(topics)

    def is_called_by(name):
        def is_it(*_, **__):
            frame = inspect.currentframe()
            while frame and frame.f_code.co_name != name:
                frame = frame.f_back
            return frame is not None

        return is_it

    async def sort(sorter, records, sort=sorting.Sorter.sort):
        if records and _read("ingest"):
            raise ArithmeticError("a fault from the test")
        return await sort(sorter, records)

    sorting.Sorter.sort = sort
    planner.revise = functools.partial(_spoiled, planner.revise)
    places = [
        (sorting.Sorter, "sort", RedisDown, lambda _, records: records),
        (PlantStore, "append", RedisDown, lambda *arguments: any(arguments[3:])),
        (ingest.Ingest, "send_dead_letters", KafkaDown),
        (consumer._Thread, "commit_marked", KafkaDown),
        (StoredBook, "absorb_inbox", RedisDown),
        (planner, "revise", ArithmeticError),
        (StoredBook, "commit", RedisDown),
        (PlantStore, "messages", RedisDown, is_called_by("_empty_outbox")),
        (producer.Producer, "send", KafkaDown, sends_to("schedule.updated", "inventory.snapshot")),
        (PlantStore, "clear_outbox", RedisDown),
        (DispatchTopic, "catch_up", KafkaDown, lambda _, within=0: not within),
        (producer.Producer, "send", KafkaDown, sends_to("dispatch")),
        (PlantStore, "note", RedisDown, lambda *_, **fields: "dispatched" in fields),
    ]
    for step, (owner, name, *rest) in zip(STEPS, places, strict=True):
        _hook(owner, name, step, *rest)
    _hook(RowStore, "commit", "join-4-commit", RedisDown)
    # The test brokers allow it, and each kill then costs seconds less.
    worker._LEAST_SESSION_SECONDS = 3
    for name, value in json.loads(os.environ.get(CONSTANTS, "{}")).items():
        module, _, constant = f"retakt_worker.{name}".rpartition(".")
        assert hasattr(sys.modules[module], constant), name
        setattr(sys.modules[module], constant, value)


if __name__ == "__main__":
    from retakt_worker.cli.main import main

    _install()
    main()
