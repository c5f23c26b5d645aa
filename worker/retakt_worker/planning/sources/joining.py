"""One step of joining: some changes of rows in, changes of orders out."""

import contextlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from retakt_schemas import InvalidEventError
from retakt_schemas.fields import shown
from retakt_schemas.sources import Source, split_column
from retakt_worker.planning.row_orders import RowError, row_id
from retakt_worker.planning.sources.claims import Claims
from retakt_worker.planning.sources.joins import JoinedView, join_rows
from retakt_worker.planning.sources.ledger import Hold, Ledger
from retakt_worker.planning.sources.rows import Origin, RowChange, applied, topic_of
from retakt_worker.planning.sources.source_index import SourceIndex
from retakt_worker.planning.sources.verdicts import (
    NOT_OPEN,
    Unreadable,
    Verdict,
    closed_state,
    judge,
)

_UNJUDGED_STATES = 8


class _Transition(NamedTuple):
    old: RowChange | None
    new: RowChange


class JoiningStep:
    """`recovered` are orders that were published before a rollback, and that the store lacks."""

    def __init__(self, index: SourceIndex, ledger: Ledger, recovered: Collection[str] = ()) -> None:
        self._index, self._recovered = index, recovered
        self.ledger, self.claims = ledger, Claims(ledger, index.gate)
        self.changed_matches: set[str] = set()
        """The rows that watch these are to be judged again."""
        self.watches: dict[str, list[str]] = {}
        """By row, the keys of the matches that its verdict depends on."""
        self.faults: dict[Origin, str] = {}
        self.absent: set[tuple[str, str]] = set()
        """(topic, column) where an order's row lacks a column that the mapping names."""

    async def run(self, changes: Sequence[RowChange], again: Collection[str] = ()) -> None:
        """`again` are rows to be judged anew, although they have not changed."""
        # 1. Apply each change to its row, unless a later one has been.
        transitions = await self._apply(changes, again)
        # 2. Enter the rows of joined tables under the values that lines find them by.
        await self._enter_joined(transitions)
        # 3. Find the rows that each state of a source's row refers to.
        views = await self._join(transitions)
        # 4. Judge each state in turn, so that a faulty one leaves the last good one standing.
        await self._judge(views)

    async def _apply(
        self, changes: Sequence[RowChange], again: Collection[str]
    ) -> list[_Transition]:
        rows = self.ledger.rows
        await rows.load([*again, *(change.row_id for change in changes)])
        transitions = [_Transition(r.latest, r.latest) for name in again if (r := rows.get(name))]
        for change in changes:
            old = rows.get(change.row_id)
            if new := applied(old, change):
                rows.put(change.row_id, new)
                if not (old and old.latest is new.latest):
                    transitions.append(_Transition(old.latest if old else None, new.latest))
        return transitions

    async def _enter_joined(self, transitions: Sequence[_Transition]) -> None:
        joined, matches = self._index.joined, self.ledger.matches
        entries = [(lookup, t) for t in transitions for lookup in joined[topic_of(t.new.row_id)]]
        keys = (lookup.offered(row) for lookup, pair in entries for row in pair)
        await matches.load(filter(None, keys))
        for lookup, (old, new) in entries:
            self.changed_matches.update(lookup.update(matches, old, new))
            for column in lookup.lacking(new):
                self._refuse(new.origin, f"it has no column {shown(column)} to join on")

    async def _join(self, transitions: Sequence[_Transition]) -> list[JoinedView]:
        index, ledger = self._index, self.ledger
        known = {new.row_id for old, new in transitions if old}
        await ledger.holds.load(known)
        await ledger.claims.load(known)
        states: dict[str, list[RowChange]] = {}
        for old, new in transitions:
            row = new.row_id
            if row in states:
                states[row].append(new)
            elif old and (hold := ledger.holds.get(row)) and not hold.fault:
                states[row] = [*hold.unjudged, *([] if old is new else [old]), new]
            elif topic_of(row) in index.sources or ledger.claims.get(row):
                states[row] = [new]
        by_topic: defaultdict[str, list[JoinedView]] = defaultdict(list)
        for row, changes in states.items():
            by_topic[topic_of(row)] += self._views(row, changes)
        for topic, source in index.sources.items():
            await join_rows(source, index.lookups[topic], by_topic[topic], ledger.matches)
        return [view for views in by_topic.values() for view in views]

    def _views(self, row: str, states: Sequence[RowChange]) -> Iterator[JoinedView]:
        """A row of a table that is no longer a source counts as deleted."""
        names = self._index.columns.get(topic_of(row))
        may_have_order = bool(len(states) > 1 or self._recovered or self.ledger.claims.get(row))
        for state in states:
            values = {name: state.columns[name] for name in names or () if name in state.columns}
            yield JoinedView(state, values, state.deletes or names is None, may_have_order)

    async def _judge(self, views: Sequence[JoinedView]) -> None:
        verdicts = [self._verdict(view) for view in views]
        held = filter(None, (self.ledger.claims.get(view.row.row_id) for view in views))
        given = (verdict.fields["order_id"] for verdict in verdicts if verdict and verdict.fields)
        recovered = self._recovered_among(views)
        await self.ledger.orders.load([*held, *given, *recovered])
        waited: defaultdict[str, list[RowChange]] = defaultdict(list)
        for view, verdict in zip(views, verdicts, strict=True):
            row, hold = view.row.row_id, None
            if verdict:
                self._settle(view, verdict)
            if view.fault:
                hold = self._fault(view, view.fault)
            if verdict or view.fault:
                waited.pop(row, None)
            else:
                hold = Hold(None, waited[row][-_UNJUDGED_STATES:])
                waited[row].append(view.row)
            self._hold(row, hold)
            self.watches[row] = view.keys
        for order_id, time_ms in recovered.items():
            self.claims.account_for(order_id, time_ms)

    def _recovered_among(self, views: Sequence[JoinedView]) -> dict[str, int]:
        """Each with the time of its row. Read again, a row may be closed before it is judged."""
        found: dict[str, int] = {}
        for view in views if self._recovered else ():
            if source := self._index.sources.get(topic_of(view.row.row_id)):
                with contextlib.suppress(RowError):
                    if (order_id := row_id(source, view.values)) in self._recovered:
                        found.setdefault(order_id, view.row.time_ms)
        return found

    def _verdict(self, view: JoinedView) -> Verdict | None:
        """None leaves the row's order as it is."""
        if view.deleted:
            return NOT_OPEN
        source = self._index.sources[topic_of(view.row.row_id)]
        closed = closed_state(source, view.values)
        if closed == "not_open" or (closed and not view.may_have_order):
            return NOT_OPEN
        if view.waits or view.fault:
            return Verdict(closed) if closed else None
        try:
            verdict = judge(source, view.values, self._index.plant.fractions)
        except Unreadable as fault:
            view.fault = fault
            return self._last_good(source, view, fault)
        if verdict.fields:
            named = chain(*source.columns.values(), source.finished)
            self.absent.update((source.topic, name) for name in named if name not in view.values)
        return verdict

    def _last_good(self, source: Source, view: JoinedView, fault: Unreadable) -> Verdict | None:
        """A header may have become unreadable before its lines were read."""
        match = view.found.get(split_column(fault.column)[0])
        for columns in match.earlier if match else ():
            with contextlib.suppress(Unreadable):
                verdict = judge(source, view.values | columns, self._index.plant.fractions)
                return verdict if verdict.state == "open" else None
        return None

    def _settle(self, view: JoinedView, verdict: Verdict) -> None:
        row, fields = view.row.row_id, verdict.fields
        held = self.claims.held_by(row)
        if verdict.state == "finished":
            if held:
                fields = fields or held | {"delivered": held["quantity"]}
            elif not (fields and fields["order_id"] in self._recovered):
                return
        # Read again after a rollback, a header may come first with changes that followed a pin.
        # The order's creation must not take their time, or it would undo the pin.
        time_ms = view.time_ms if held else view.row.time_ms
        try:
            if fields or held:
                self.claims.set(row, fields, time_ms)
        except InvalidEventError as error:
            view.fault = Unreadable("", str(error))

    def _fault(self, view: JoinedView, fault: Unreadable) -> Hold:
        """It is blamed on the record that brought the value, and reported once."""
        match = view.found.get(split_column(fault.column)[0])
        origin = match.rows[-1].origin if match else view.row.origin
        hold = Hold(f"{origin.partition}/{origin.offset} {fault}", [])
        if hold != self.ledger.holds.get(view.row.row_id):
            self._refuse(origin, str(fault))
        return hold

    def _hold(self, row: str, hold: Hold | None) -> None:
        if old := self.ledger.holds.get(row):
            self.ledger.counts["unreadable" if old.fault else "waiting"] -= 1
        if hold:
            self.ledger.counts["unreadable" if hold.fault else "waiting"] += 1
        self.ledger.holds.put(row, hold)

    def _refuse(self, origin: Origin, cause: str) -> None:
        self.faults[origin] = f"row {origin.row_id.partition(' ')[2]:.200}: {cause}"
