"""Making sure that topics exist, and checking their settings."""

import asyncio
import logging
from collections.abc import Sequence
from typing import Any

from aiokafka import errors
from aiokafka.admin import NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from retakt_worker.errors import UserError
from retakt_worker.stream.clients import KAFKA_ERRORS, admin_client, explain
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.topic_settings import REPLICAS, differences, settings_for

log = logging.getLogger(__name__)

INPUT_PARTITIONS = 3
_SETTINGS_REFUSED = (errors.PolicyViolationError, errors.InvalidConfigurationError)


async def ensure_topics(kafka: KafkaSettings, names: Sequence[str]) -> None:
    """Create those that are missing if that is allowed, and else name them."""
    async with admin_client(kafka) as admin:
        missing = await _missing(admin, names)
        if not missing:
            return
        lack = f"Kafka at {kafka} has no topic {', '.join(missing)}"
        if not kafka.create_topics:
            raise UserError(f"{lack}: create what is missing, or allow --kafka-create-topics")
        replicas = min(REPLICAS, len((await admin.describe_cluster())["brokers"]))
        for name in missing:
            is_output = name in (*kafka.topics.outputs, kafka.topics.dispatch)
            shape = name, 1 if is_output else INPUT_PARTITIONS, replicas
            settings = settings_for(kafka.topics, name, replicas)
            error = await _create(admin, NewTopic(*shape, topic_configs=settings))
            if isinstance(error, _SETTINGS_REFUSED):  # as some hosted brokers do
                log.warning("Kafka refuses our settings for topic %s, which gets its own", name)
                policy = {"cleanup.policy": settings["cleanup.policy"]}
                error = await _create(admin, NewTopic(*shape, topic_configs=policy))
            if error and error.retriable:
                raise error
            if error:
                raise UserError(f"{lack}, and refused to create it ({type(error).__name__})")
        while await _missing(admin, missing):
            await asyncio.sleep(0.05)


async def _create(admin: Any, topic: Any) -> Any:
    """The error, if there is one."""
    [(_, code, *_)] = (await admin.create_topics([topic])).topic_errors
    return None if code in (0, errors.TopicAlreadyExistsError.errno) else errors.for_code(code)()


async def _missing(admin: Any, names: Sequence[str]) -> list[str]:
    # Asking for a topic by name could create it, with the broker's defaults.
    present = set(await admin.list_topics())
    return [name for name in names if name not in present]


async def topic_warnings(kafka: KafkaSettings) -> list[str]:
    """Where the topics' settings differ from those that the promises rest on."""
    resources = [ConfigResource(ConfigResourceType.TOPIC, name) for name in kafka.topics.names]
    try:
        async with admin_client(kafka) as admin:
            brokers = len((await admin.describe_cluster())["brokers"])
            partitions = {t["topic"]: t["partitions"] for t in await admin.describe_topics()}
            [response] = await admin.describe_configs(resources)
    except KAFKA_ERRORS as error:
        return [f"The topics' settings are unchecked. {explain(kafka, error)}"]
    warnings, unread = [], []
    for code, _, _, name, entries in response.resources:
        if code or not partitions.get(name):
            unread.append(name)
            continue
        found = {setting: value for setting, value, *_ in entries if value}
        replicas = min(len(partition["replicas"]) for partition in partitions[name])
        harms = differences(kafka.topics, name, found, replicas, brokers)
        warnings += [f"Topic {name} has {harm}" for harm in harms]
    if unread:
        warnings.append(f"The settings of {', '.join(unread)} are unchecked: allow DescribeConfigs")
    return warnings
