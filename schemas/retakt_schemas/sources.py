"""The plant file's `[[sources]]`: database tables whose change streams are orders."""

import re
from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from retakt_schemas.faults import nearest
from retakt_schemas.fields import Text, shown
from retakt_schemas.row_mapping import RowMapping
from retakt_schemas.time_zones import TimeZone
from retakt_schemas.toml_table import Table

REQUIRED = ("order_id", "product", "quantity", "due")
TOPIC_NAME = re.compile(r"(?!\.\.?$)[A-Za-z0-9._-]{1,249}")


def _topic(name: str) -> str:
    if not TOPIC_NAME.fullmatch(name):
        raise ValueError(
            f"{shown(name)} is not a topic name: use 1 to 249 letters, digits, '.', '_' or '-'"
        )
    return name


def _join_name(name: str) -> str:
    if "." in name:
        raise ValueError(f"{shown(name)} has a dot, which parts a join's name from its columns")
    return name


def _one_for_each_topic(sources: tuple["Source", ...]) -> tuple["Source", ...]:
    topics = [source.topic for source in sources]
    if repeated := [topic for topic in topics if topics.count(topic) > 1]:
        raise ValueError(f"the topic {shown(repeated[0])} has more than one source")
    return sources


def split_column(column: str) -> tuple[str, str]:
    """The name of its join, which is empty for one of the source's own table, and its own."""
    join, dot, name = column.partition(".")
    return (join, name) if dot else ("", column)


Topic = Annotated[str, AfterValidator(_topic)]


class Join(Table):
    """Another table, of which each row of the source refers to one row."""

    name: Annotated[Text, AfterValidator(_join_name)]
    """Its columns are written `name.column`."""
    topic: Topic
    on: dict[str, Text] = Field(min_length=1, max_length=20)
    """Columns of the source or of an earlier join, each with the column here that equals it."""


class Source(RowMapping):
    """A table whose rows are orders, as Debezium sends its changes."""

    topic: Topic
    joins: tuple[Join, ...] = Field((), max_length=10)
    timezone: TimeZone | None = None
    """That of the timestamps which have none, if it is not the plant's."""

    @property
    def topics(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((self.topic, *(join.topic for join in self.joins))))

    def columns_of(self, join: str) -> list[str]:
        """Those of a join's table that are read, or with no name those of the source's own."""
        named = [*self._mapped(), *(column for each in self.joins for column in each.on)]
        return list(dict.fromkeys(name for of, name in map(split_column, named) if of == join))

    def _mapped(self) -> list[str]:
        fields = (column for columns in self.columns.values() for column in columns)
        return [*fields, *self.open, *self.finished]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if fault := next(self._faults(), None):
            raise ValueError(fault)
        return self

    def _faults(self) -> Iterator[str]:
        if missing := [field for field in REQUIRED if not self.columns.get(field)]:
            yield f"columns names no column for {', '.join(missing)}"
        names: list[str] = []
        for join in self.joins:
            if join.name in names:
                yield f"two joins have the name {shown(join.name)}"
            for column in join.on:
                if split_column(column)[0] not in ("", *names):
                    yield (
                        f"join {shown(join.name)}: {shown(column)} is not a column of the source "
                        "or of an earlier join"
                    )
            names.append(join.name)
        for column in self._mapped():
            if (name := split_column(column)[0]) not in ("", *names):
                yield f"{shown(column)}: no join has the name {shown(name)}{nearest(name, names)}"


Sources = Annotated[tuple[Source, ...], Field(max_length=20), AfterValidator(_one_for_each_topic)]
