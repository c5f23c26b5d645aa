"""A plant's sources and joins, by the topics that they read."""

import hashlib
from collections import defaultdict

from retakt_schemas import Plant
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.sources.joins import Lookup


def source_topics(plant: Plant) -> list[str]:
    return list(dict.fromkeys(topic for source in plant.sources for topic in source.topics))


def expired_start(topic: str) -> str:
    return (
        f"Kafka no longer has the first records of {topic}, so rows that have not changed since "
        "are unknown. Have the connector take a new snapshot"
    )


def mapping_digest(plant: Plant) -> str | None:
    """Of all that decides which order a row gives. None if the plant has no sources."""
    if not plant.sources:
        return None
    settings = plant.model_dump_json(include={"sources", "fractions"}, exclude_defaults=True)
    settings += repr(sorted(stage.id for stage in plant.stages))
    return hashlib.sha256(settings.encode()).hexdigest()[:32]


class SourceIndex:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.gate, self.topics = plant, Gate(plant), source_topics(plant)
        self.sources = {source.topic: source for source in plant.sources}
        self.columns = {source.topic: source.columns_of("") for source in plant.sources}
        self.lookups: defaultdict[str, list[Lookup]] = defaultdict(list)
        """By the source's topic."""
        self.joined: defaultdict[str, list[Lookup]] = defaultdict(list)
        """By the joined table's topic."""
        joins = [(source, join) for source in plant.sources for join in source.joins]
        for number, (source, join) in enumerate(joins):
            lookup = Lookup(number, source, join)
            self.lookups[source.topic].append(lookup)
            self.joined[join.topic].append(lookup)
