"""What is said of lateness. Under RENON, the rush order of `tiny` is six days late."""

from dataclasses import replace

import pytest

from retakt_schemas.outputs import RemovedOrder
from retakt_worker.reports.outcome import Outcome
from retakt_worker.reports.plan_summary import headline
from retakt_worker.reports.proof_text import short_result


@pytest.fixture(scope="module")
def revisions(replayed):
    return replayed("tiny", policy="RENON")


def altered(schedule, weights=None, **solve):
    orders = [
        order.model_copy(update={"weight": (weights or {}).get(order.order_id)})
        for order in schedule.orders
    ]
    return schedule.model_copy(
        update={"orders": orders, "solve": schedule.solve.model_copy(update=solve)}
    )


@pytest.mark.parametrize(
    ("weights", "bound", "words"),
    [
        ({}, 0, "at most 1 more late than the fewest possible"),
        ({}, 1, "no more late than the fewest possible"),
        ({"A2": 3}, 0, "at most 1 more late than the fewest possible, by weight (1 in all)"),
    ],
)
def test_a_steady_plan_states_its_price(revisions, weights, bound, words):
    schedule = altered(revisions[1].schedule, weights, status="feasible", bound=bound, cost=14)
    assert short_result(schedule) == f"steady: {words}"
    assert headline(schedule).endswith(f"1 late. It is a steady plan, with {words}.")


def test_the_fewest_late_orders_are_not_claimed_where_an_order_on_time_weighs_more(revisions):
    assert headline(revisions[1].schedule).endswith("no plan has fewer late orders.")
    assert headline(altered(revisions[1].schedule, {"A2": 3})).endswith("less late weight.")


def test_an_order_counts_as_late_once_and_not_if_it_is_cancelled(revisions):
    late = replace(revisions[1], schedule=altered(revisions[1].schedule, {"R1": 5}))

    def after(reason):
        gone = {"orders": (), "removed": (RemovedOrder(order_id="R1", reason=reason),)}
        last = replace(late, schedule=late.schedule.model_copy(update=gone))
        outcome = Outcome.of([revisions[0], late, late, last])
        return outcome.late, outcome.late_weight, outcome.days_late

    assert (after("finished"), after("cancelled")) == ((1, 5, 6), (0, 0, 0))
