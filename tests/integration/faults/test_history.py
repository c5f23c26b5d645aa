"""The history checker can fail: each broken promise is named."""

import json
from types import SimpleNamespace

import pytest

from tests.integration.faults.history import History
from tests.integration.worker.rig import day, event, order


def revision(number, first, inventory=True, **orders):
    """`orders` are {period: units}."""
    rows = [
        {"order_id": name, "version": 1, "quantity": sum(runs.values()), "due": day(30)}
        | {"runs": [{"date": day(period), "quantity": units} for period, units in runs.items()]}
        for name, runs in orders.items()
    ]
    data = {"plant": "shop", "epoch": 1, "revision": number, "part": 1, "parts": 1, "orders": rows}
    data["effective_from"] = day(first)
    return [
        SimpleNamespace(
            topic=kind,
            timestamp=0,
            value=json.dumps({"type": f"retakt.{kind}.", "data": data}).encode(),
        )
        for kind in ["schedule", "inventory"][: 1 + inventory]
    ]


FIRST = revision(1, 1, A={1: 10, 2: 60})
GOOD = {"A": {1: 10, 2: 60}, "B": {3: 50}}
BROKEN = {
    "has two contents": revision(2, 2, **GOOD) + revision(2, 2, A=GOOD["A"], B={4: 50}),
    "(1, 3) follows (1, 1)": revision(3, 2, **GOOD),
    "has no inventory": revision(2, 2, inventory=False, **GOOD),
    "plans a period that had begun": revision(2, 1, **GOOD),
    "changes the past of A": revision(2, 2, A={1: 5, 2: 65}, B={3: 50}),
    "is over capacity": revision(2, 2, A=GOOD["A"], B={2: 50}),
    "lost: version 1 of B": revision(2, 2, A=GOOD["A"]),
    "lost: A has dropped out": revision(2, 2, B={3: 50}),
    "lost: the cancellation of C": revision(2, 2, **GOOD, C={5: 1}),
    "never sent": revision(2, 2, **GOOD, D={5: 1}),
}


@pytest.fixture
def history():
    history = History()
    history.events += [order("A", 70), order("B", 50), event("cancelled", order_id="C", version=2)]
    history.began("shop", day(1), 1, 1)
    return history


def test_a_revision_that_is_sent_again_breaks_no_promise(history):
    assert history.faults(FIRST + revision(2, 2, **GOOD) + FIRST) == []


def test_a_revision_in_parts_is_judged_as_a_whole(history):
    def part(number, name):
        [record] = revision(2, 2, inventory=False, **{name: GOOD[name]})
        record.value = record.value.replace(
            b'"part": 1, "parts": 1', b'"part": %d, "parts": 2' % number
        )
        return record

    inventory = revision(2, 2, **GOOD)[1]

    assert history.faults([*FIRST, part(1, "A"), part(2, "B"), inventory]) == []
    assert "lost: version 1 of B in shop" in history.faults([*FIRST, part(1, "A"), inventory])


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_promise_is_named(history, fault):
    found = history.faults(FIRST + BROKEN[fault])

    assert found
    assert all(fault in sentence for sentence in found)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({}, None),
        ({("A", 1): None}, "has None units, not 10"),
        ({("B", 3): 49}, "has 49 units, not 50"),
        ({("C", 5): 1}, "has 1 units, not None"),
    ],
)
def test_a_dispatch_row_that_is_missing_wrong_or_stale_is_named(history, changes, fault):
    messages = FIRST[0], revision(2, 2, **GOOD)[0]
    schedules = [json.loads(message.value)["data"] for message in messages]
    table = {("A", 1): 10, ("A", 2): 60, ("B", 3): 50} | changes
    rows = {
        ("shop", name, 1, day(n)): {"quantity": units}
        for (name, n), units in table.items()
        if units
    }

    found = history.dispatch_faults(schedules, rows)

    assert [sentence.partition(") ")[2] for sentence in found] == ([fault] if fault else [])


def test_a_bad_record_with_no_dead_letter_counts_as_lost(history):
    history.garbage.append(b"?")

    assert history.faults(FIRST + revision(2, 2, **GOOD)) == ["lost: b'?' is no dead letter"]
