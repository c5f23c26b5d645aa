"""The settings of a topic that retakt relies on. docs/operations.md gives the reasons."""

from collections.abc import Iterator, Mapping

from retakt_schemas.envelope import MAX_MESSAGE_BYTES
from retakt_worker.stream.kafka_connection import Topics

REPLICAS = 3
_IN_SYNC = 2
_DAY_MS = 86_400_000
_RETENTION_DAYS = 30
_LEAST_RETENTION_DAYS = 7  # Kafka's default
_MESSAGE_BYTES = 1_048_588  # Kafka's default
_LEAST_MESSAGE_BYTES = MAX_MESSAGE_BYTES + 1024


def settings_for(topics: Topics, name: str, replicas: int) -> dict[str, str]:
    settings: dict[str, object] = {
        "min.insync.replicas": _IN_SYNC if replicas >= REPLICAS else 1,
        "max.message.bytes": _MESSAGE_BYTES,
    }
    if name == topics.dispatch:
        # Only closed segments are compacted, and every starting worker reads this topic through.
        settings |= {"cleanup.policy": "compact", "segment.ms": _DAY_MS}
        # By default, a sink that is down over a weekend would miss tombstones.
        settings["delete.retention.ms"] = _LEAST_RETENTION_DAYS * _DAY_MS
    else:
        retention = {"retention.ms": _RETENTION_DAYS * _DAY_MS, "retention.bytes": -1}
        settings |= {"cleanup.policy": "delete", **retention}
    return {setting: str(value) for setting, value in settings.items()}


def differences(
    topics: Topics, name: str, found: Mapping[str, str], replicas: int, brokers: int
) -> Iterator[str]:
    """Each setting of an existing topic that can do harm, with the harm and the remedy."""
    wanted = settings_for(topics, name, replicas)
    settings = wanted | dict(found)

    def harm(setting: str, what: str) -> str:
        return f"{setting}={settings[setting]}, so {what}. Set it to {wanted[setting]}"

    if name == topics.dispatch:
        if settings["cleanup.policy"] != "compact":
            yield harm("cleanup.policy", "rows expire while they are still planned")
    else:
        lost = "records can be gone when they are needed"
        if "compact" in settings["cleanup.policy"]:
            yield harm("cleanup.policy", "only the last record of each key is kept")
        if 0 <= int(settings["retention.ms"]) < _LEAST_RETENTION_DAYS * _DAY_MS:
            yield harm("retention.ms", lost)
        if int(settings["retention.bytes"]) >= 0:
            yield harm("retention.bytes", lost)
    if name not in topics.inputs and int(settings["max.message.bytes"]) < _LEAST_MESSAGE_BYTES:
        yield harm("max.message.bytes", "a large message may not fit")
    if int(settings["min.insync.replicas"]) < int(wanted["min.insync.replicas"]):
        yield harm("min.insync.replicas", "one broker's failure can lose records")
    if replicas < min(REPLICAS, brokers):
        yield (
            f"a replication factor of {replicas}, so one broker's failure can stop it or lose "
            f"records. Raise it to {min(REPLICAS, brokers)}"
        )
