import json
import random
from dataclasses import replace
from datetime import timedelta

import pytest
from pydantic_core import to_json

from retakt_worker.planning.history import Edit, History
from tests.unit.planning.shop import MONDAY

KINDS = ["created", "modified", "cancelled"]


def edit(kind, minute, version=None, **fields):
    return Edit(kind=kind, time=MONDAY + timedelta(minutes=minute), version=version, fields=fields)


def merged(edits):
    history = History()
    for each in edits:
        history.add(each)
    return history


def by_the_rule(edits):
    """Keeps every event, and applies them as docs/model.md words it."""

    def key(e):
        earlier = [o.version for o in edits if o.version is not None and o.time <= e.time]
        version = max(earlier, default=0) if e.version is None else e.version
        return version, e.time, KINDS.index(e.kind), json.dumps(e.fields, sort_keys=True)

    order = None
    for e in sorted(edits, key=key):
        if e.kind != "modified":
            order = e.fields if e.kind == "created" else None
        elif order is not None:
            order = order | e.fields
    return order


def random_edit(rng):
    kind = rng.choices(KINDS, [3, 6, 1])[0]
    count = {"created": 3, "modified": rng.randint(0, 2), "cancelled": 0}[kind]
    fields = {name: rng.randint(0, 9) for name in rng.sample("abc", count)}
    return edit(kind, rng.randint(0, 6), rng.choice([None, None, 0, 1, 2, 3, 4]), **fields)


@pytest.mark.parametrize("seed", range(5))
def test_an_order_is_its_events_by_version_and_time_in_whatever_order_they_come(seed):
    rng = random.Random(seed)
    for _ in range(300):
        edits = [random_edit(rng) for _ in range(rng.randint(1, 12))]
        delivered = rng.sample(edits * 2, 2 * len(edits))
        assert merged(delivered).fields() == by_the_rule(edits), edits


def test_a_cancellation_without_a_version_ends_a_versioned_order():
    assert merged([edit("cancelled", 2), edit("created", 1, version=7, a=1)]).fields() is None


def test_only_a_later_creation_reopens_a_cancelled_order():
    edits = [edit("created", 1, 1, a=1), edit("cancelled", 2, 2), edit("modified", 3, 3, a=2)]
    assert merged(edits).fields() is None
    assert merged([*edits, edit("created", 4, 4, a=3)]).fields() == {"a": 3}


def test_a_history_does_not_grow_with_the_number_of_events():
    def after(count):
        changes = [edit("modified", n, n, a=n) for n in range(1000, count)]
        return merged([edit("created", 0, 0, a=0, b=0), *changes])

    assert len(to_json(after(3000))) == len(to_json(after(1100)))
    assert after(3000).fields() == {"a": 2999, "b": 0}


def logged(each, offset, name):
    """As an event with no time of its own is read: it has that of the log."""
    time = MONDAY + timedelta(minutes=offset)
    return replace(each, time=time, place=(0, offset), id=str(name), timeless=True)


@pytest.mark.parametrize("seed", range(5))
def test_a_repeat_with_a_later_time_of_the_log_changes_nothing(seed):
    rng = random.Random(seed)
    for _ in range(300):
        edits = [logged(random_edit(rng), n, n) for n in range(rng.randint(1, 12))]
        again = enumerate(rng.sample(edits, len(edits)), len(edits))
        repeats = [logged(each, offset, each.id) for offset, each in again]
        assert merged([*edits, *repeats]).fields() == by_the_rule(edits), edits


def test_an_edit_that_a_higher_version_overwrote_is_not_kept_for_its_repeats():
    edits = [
        logged(edit("modified", 0, version, a=version), version, version) for version in (1, 2)
    ]
    assert merged(edits).edits == edits[1:]
