"""Making sure that topics exist."""

import asyncio
from collections.abc import Sequence
from typing import Any

from aiokafka import errors
from aiokafka.admin import NewTopic

from retakt_worker.errors import UserError
from retakt_worker.stream.clients import admin_client
from retakt_worker.stream.kafka_connection import KafkaSettings

INPUT_PARTITIONS = 3
_REPLICAS = 3


async def ensure_topics(kafka: KafkaSettings, names: Sequence[str]) -> None:
    """Create those that are missing if that is allowed, and else name them."""
    async with admin_client(kafka) as admin:
        missing = await _missing(admin, names)
        if not missing:
            return
        lack = f"Kafka at {kafka} has no topic {', '.join(missing)}"
        if not kafka.create_topics:
            raise UserError(f"{lack}: create what is missing, or allow --kafka-create-topics")
        replicas = min(_REPLICAS, len((await admin.describe_cluster())["brokers"]))
        topics = [
            NewTopic(name, INPUT_PARTITIONS if name in kafka.topics.inputs else 1, replicas)
            for name in missing
        ]
        for _, code, *_ in (await admin.create_topics(topics)).topic_errors:
            error = errors.for_code(code)
            if code and error is not errors.TopicAlreadyExistsError:
                if error.retriable:
                    raise error()
                raise UserError(f"{lack}, and refused to create it ({error.__name__})")
        while await _missing(admin, missing):
            await asyncio.sleep(0.05)


async def _missing(admin: Any, names: Sequence[str]) -> list[str]:
    # Asking for a topic by name could create it, with the broker's defaults.
    present = set(await admin.list_topics())
    return [name for name in names if name not in present]
