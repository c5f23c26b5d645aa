"""A plant's sources and joins, by the topics that they read."""

import hashlib
from collections import defaultdict

from retakt_schemas import Plant
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.sources.joins import Lookup


class SourceIndex:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.gate = plant, Gate(plant)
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
        settings = plant.model_dump_json(include={"sources", "fractions"}, exclude_defaults=True)
        settings += repr(sorted(stage.id for stage in plant.stages))
        self.digest = hashlib.sha256(settings.encode()).hexdigest()[:32]
        """Of all that decides which order a row gives."""
