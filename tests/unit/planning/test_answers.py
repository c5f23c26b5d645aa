import pytest

from retakt_worker.planning.answers import explain_orders, quote_order
from tests.unit.planning.shop import SOLVER, Shop, day, line, tiny


def quote(shop, quantity, product="board"):
    return quote_order(shop.book(), product, quantity, SOLVER)


def rushed():
    return tiny(policy="RENON").create("R1", 90, due=4)


@pytest.mark.parametrize(("policy", "due"), [("REALL", 4), ("REMAT", 6), ("RENON", 8)])
def test_a_quoted_date_holds_and_the_day_before_does_not(policy, due):
    answer = quote(tiny(policy=policy), 90)
    assert (answer.date, answer.exact) == (day(due), True)
    assert tiny(policy=policy).create("Q", 90, due).plan().schedule.late == 0
    assert tiny(policy=policy).create("Q", 90, due - 1).plan().schedule.late == 1


def test_an_order_longer_than_max_earliness_gets_a_date():
    shop = Shop(max_earliness=5).create("A", 10, due=1)
    shop.plan()
    assert quote(shop.during(1), 900).date == day(10)


def test_a_misspelt_product_gets_the_nearest_one():
    assert "the nearest is 'board'" in quote(tiny(), 1, "bord").reason.text


def test_each_remedy_works_when_the_planner_enters_it():
    [answer] = explain_orders(rushed().book(), [], SOLVER)
    assert (answer.order_id, answer.status, answer.finish) == ("R1", "late", day(8))
    assert sum(extra.extra_hours for extra in answer.remedies[0].overtime) == 4
    assert "REALL" in [remedy.policy for remedy in answer.remedies]
    for remedy in answer.remedies:
        shop = rushed().restart(
            policy=remedy.policy or "RENON", max_earliness=remedy.max_earliness or "auto"
        )
        for extra in remedy.overtime:
            shop.capacity(extra.date, extra.date, machines=extra.machines, hours=extra.hours)
        assert not line(shop.plan(), "R1").late, remedy.text


def test_orders_that_can_still_be_rescued_come_first():
    answers = explain_orders(rushed().create("B", 1, due=1).book(), [], SOLVER)
    assert [(a.order_id, a.past_due) for a in answers] == [("R1", False), ("B", True)]


def test_an_order_that_is_not_late_needs_no_remedy():
    book = rushed().create("odd", 1, 5, product="case").book()
    answers = explain_orders(book, ["A2", "A3", "odd"], SOLVER)
    found = [(answer.status, answer.remedies) for answer in answers]
    assert found == [("on_time", ()), ("finished", ()), ("unplanned", ())]
