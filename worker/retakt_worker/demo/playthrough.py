"""One demo from end to end: servers, a worker, the case's periods, and a signal that ends it."""

import asyncio
import logging
import signal
from collections.abc import Callable, Coroutine, Mapping
from dataclasses import dataclass
from typing import Protocol

from retakt_worker.demo import room, servers
from retakt_worker.demo.case import Case
from retakt_worker.demo.processes import Processes
from retakt_worker.demo.session import Audience, session, stay
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream.clients import as_user_error
from retakt_worker.stream.kafka_connection import KafkaSettings, Topics
from retakt_worker.terminal import counted, safe


class Narrator(Audience, Protocol):
    def say(self, text: str) -> None: ...

    def save(self) -> None: ...

    def invite(self, kafka: KafkaSettings, redis: RedisSettings, page: str | None) -> None: ...


@dataclass
class Playthrough:
    case: Case
    narrator: Narrator
    environment: Callable[[KafkaSettings, RedisSettings], Mapping[str, str]]
    """The variables that connect a worker to these servers."""
    keep: bool
    played: bool = False

    def run(self, kafka: KafkaSettings | Topics, redis: RedisSettings | None) -> int | None:
        """Start each server that is not given. Returns the signal that ended it, if one did."""
        logging.getLogger("aiokafka").setLevel(logging.CRITICAL)  # a line for each try in an outage
        with Processes() as processes:
            return asyncio.run(_until_signal(self._play(processes, kafka, redis)))

    async def _play(
        self, processes: Processes, kafka: KafkaSettings | Topics, redis: RedisSettings | None
    ) -> None:
        case, narrator, say = self.case, self.narrator, self.narrator.say
        redis = redis or RedisSettings(servers.start_store(processes))
        if isinstance(kafka, Topics):
            kafka = KafkaSettings(servers.start_broker(processes), topics=kafka)
        else:
            kafka = await self._unused(kafka)
        say(f"Starting a worker on Kafka at {kafka} and Redis at {redis}")
        environment = self.environment(kafka, redis)
        with as_user_error(kafka):
            async with session(case, processes, kafka, redis, environment, narrator) as player:
                events = counted(sum(map(len, case.periods.values())), "event")
                page = player.worker.page
                say(f"The plan is at {page}{'' if self.keep else ' (--keep leaves it up)'}")
                say(
                    safe(f"Playing {events} of {case.plant.id} under {case.plant.policy}, ")
                    + f"and reading {kafka.topics.schedule} and {kafka.topics.inventory}"
                )
                for period, records in case.periods.items():
                    await player.play(period, records)
                player.worker.look()
                narrator.save()
                self.played = True
                if self.keep:
                    narrator.invite(kafka, redis, player.worker.page)
                    await stay(player, processes)

    async def _unused(self, kafka: KafkaSettings) -> KafkaSettings:
        await kafka.probe()
        with as_user_error(kafka):
            if not await room.in_use(kafka):
                return kafka
        kafka = room.set_apart(kafka)
        self.narrator.say(
            f"The usual topics or group are in use, so this run's begin with {kafka.group}"
        )
        return kafka


async def _until_signal(work: Coroutine[None, None, None]) -> int | None:
    task, received = asyncio.create_task(work), []

    def stop(number: int) -> None:
        received.append(number)
        task.cancel()

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        # `nohup` asks that a hang-up be ignored.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            asyncio.get_running_loop().add_signal_handler(number, stop, number)
    await asyncio.wait([task])
    return received[0] if task.cancelled() and received else task.result()
