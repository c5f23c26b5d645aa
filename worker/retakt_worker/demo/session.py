"""The demo's parts, started in order and stopped in reverse."""

import contextlib
from collections.abc import AsyncIterator, Mapping
from typing import Protocol

from retakt_worker.demo.case import Case
from retakt_worker.demo.player import Player
from retakt_worker.demo.processes import Processes
from retakt_worker.demo.room import claimed
from retakt_worker.demo.subscriber import Delivery, Subscriber
from retakt_worker.demo.worker_process import Worker, pause
from retakt_worker.store.plant_store import open_store
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.producer import Producer
from retakt_worker.stream.topics import ensure_topics


class Audience(Protocol):
    def show(self, delivery: Delivery) -> None: ...

    def warn(self, text: str) -> None: ...


@contextlib.asynccontextmanager
async def session(
    case: Case,
    processes: Processes,
    kafka: KafkaSettings,
    redis: RedisSettings,
    environment: Mapping[str, str],
    audience: Audience,
) -> AsyncIterator[Player]:
    """Yields once the worker runs. `environment` gives it the same connections."""
    async with contextlib.AsyncExitStack() as stack:
        store = await stack.enter_async_context(open_store(redis, case.plant.id))
        await stack.enter_async_context(claimed(store))
        await ensure_topics(kafka, kafka.topics.names)

        arguments = [case.plant_file.absolute(), "--policy", case.plant.policy]
        worker = Worker(processes, arguments, environment, audience.warn)
        stack.callback(worker.child.stop)
        subscriber = Subscriber(audience.show, audience.warn)
        await stack.enter_async_context(subscriber.following(kafka))
        producer = Producer(kafka)
        stack.push_async_callback(producer.close)

        player = Player(case.plant, kafka.topics, producer, store, worker, subscriber)
        await player.wait_for_worker()
        yield player


async def stay(player: Player, processes: Processes) -> None:
    """Until cancelled, or until something that the user relies on ends."""
    while True:
        player.subscriber.check()
        player.worker.look()
        for child in processes.children:
            child.check_alive()
        await pause(0.2)
