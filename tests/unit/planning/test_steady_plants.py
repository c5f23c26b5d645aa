"""`objective = "steady"` across revisions. The line makes 100 a day."""

from retakt_worker.planning.answers import explain_orders
from tests.unit.planning.shop import SOLVER, Shop, day, line, runs, tiny


def test_the_cost_is_that_of_the_late_orders_and_the_moves():
    revision = tiny(objective="steady").create("R1", 90, due=4).create("B", 1, due=1).plan()
    # B is one period late, and A5 makes way for R1.
    assert (revision.schedule.solve.cost, line(revision, "A5").change) == (10 + 1 + 1, "moved")
    assert tiny().first.schedule.solve.cost is None


def test_moves_are_counted_from_the_previous_revision():
    shop = tiny(objective="steady")
    rushed = shop.create("R1", 90, due=4).plan()
    revision = shop.cancel("R1").plan()
    assert runs(revision)["A5"] == runs(rushed)["A5"] == {5: 100, 6: 50}
    assert revision.schedule.solve.cost == 0


def test_revisions_before_period_1_move_nothing_without_a_gain():
    shop = Shop(objective="steady").create("A", 100, due=5).create("B", 100, due=5)
    first = runs(shop.plan())
    earliest = min(first, key=lambda name: min(first[name]))
    assert runs(shop.cancel(earliest).plan()).items() < first.items()


def test_an_overdue_order_does_not_slip_again():
    def finish(objective):
        shop = Shop(objective=objective).create("old", 100, due=1, available=3, weight=1000)
        shop.plan()
        return runs(shop.during(2).create("new", 100, due=3).plan())["old"]

    assert (finish("steady"), finish("fewest_late")) == ({3: 100}, {4: 100})


def test_an_explanation_is_about_the_plan_that_was_published():
    shop = Shop(objective="steady", move_cost=50).create("A", 100, 1).create("B", 100, 1, weight=2)
    shop.plan()
    assert line(shop.cancel("B").plan(), "A").late_reason.code == "move_cost"
    [answer] = explain_orders(shop.book(), [], SOLVER)
    assert (answer.order_id, answer.finish) == ("A", day(2))
