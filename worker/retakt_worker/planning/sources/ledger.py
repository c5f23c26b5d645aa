"""What is kept between the steps of joining, as one step sees it."""

from collections import Counter
from collections.abc import Awaitable, Callable, Collection, Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from pydantic import TypeAdapter

from retakt_worker.planning.sources.rows import Columns, Origin, Row, RowChange
from retakt_worker.planning.sources.verdicts import Fields

T = TypeVar("T")

Fetch = Callable[[str, Sequence[str]], Awaitable[Mapping[str, str]]]
"""From a hash's name and some of its fields to the values of those that it has."""


class JoinedRow(NamedTuple):
    columns: Columns
    """Those that the source reads, under the names that it gives them."""
    time_ms: int
    origin: Origin


class Match(NamedTuple):
    """The rows of a joined table that have one value in the columns of `on`."""

    rows: list[JoinedRow]
    """The last one counts. With none, the row was deleted."""
    earlier: list[Columns]
    """Its last few states, newest first, to fall back on while it cannot be read."""


class Hold(NamedTuple):
    """Why a row's order does not follow it."""

    fault: str | None
    """None while it waits for a joined row."""
    unjudged: list[RowChange]
    """The last few states that it had while it waited, before the one that it has now."""


class SourcedOrder(NamedTuple):
    """An order as the book was last told of it."""

    claims: dict[str, Fields]
    """By the id of each row that gives it. The last one counts; with none it is cancelled."""
    time_us: int
    version: int | None

    @property
    def fields(self) -> Fields | None:
        return next(reversed(self.claims.values()), None)


class Hash(Generic[T]):
    """Some entries of a stored hash: those that were loaded, and what is to be written."""

    def __init__(self, name: str, kind: TypeAdapter[T], fetch: Fetch) -> None:
        self.name, self._fetch = name, fetch
        # The adapter's own methods would take twice as long.
        self._parse, self._dump = kind.validator.validate_json, kind.serializer.to_json
        self._values: dict[str, T | None] = {}
        self._changed: set[str] = set()

    async def load(self, keys: Iterable[str]) -> None:
        if wanted := list(set(keys).difference(self._values)):
            found = await self._fetch(self.name, wanted)
            self._values |= dict.fromkeys(wanted)
            self._values |= {key: self._parse(text) for key, text in found.items()}

    async def values(self, keys: Collection[str]) -> list[T]:
        await self.load(keys)
        return [value for key in keys if (value := self.get(key)) is not None]

    def get(self, key: str) -> T | None:
        return self._values.get(key)

    def put(self, key: str, value: T | None) -> None:
        if value != self._values.get(key):
            self._values[key] = value
            self._changed.add(key)

    def writes(self) -> dict[str, str]:
        """An empty text deletes an entry."""
        dump, values = self._dump, self._values
        return {k: "" if (v := values[k]) is None else dump(v).decode() for k in self._changed}


_ROW, _TEXT, _ORDER = TypeAdapter(Row), TypeAdapter(str), TypeAdapter(SourcedOrder)
_MATCH, _HOLD = TypeAdapter(Match), TypeAdapter(Hold)


class Ledger:
    """`matches` and `holds` follow from the rest, and are made anew when the mapping changes."""

    def __init__(self, fetch: Fetch) -> None:
        self.rows = Hash("rows", _ROW, fetch)
        self.claims = Hash("claims", _TEXT, fetch)
        """By row, the id of the order that it gives."""
        self.orders = Hash("sourced", _ORDER, fetch)
        self.matches = Hash("matches", _MATCH, fetch)
        self.holds = Hash("holds", _HOLD, fetch)
        self.counts: Counter[str] = Counter()
        """How many more rows than before are `waiting`, `unreadable` and `duplicate`."""

    def writes(self) -> dict[str, dict[str, str]]:
        hashes = self.rows, self.claims, self.orders, self.matches, self.holds
        return {each.name: each.writes() for each in hashes}
