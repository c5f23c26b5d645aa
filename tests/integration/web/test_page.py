"""What the page shows. The figures are those of the example in docs/model.md."""

import re
from decimal import Decimal

from playwright.sync_api import expect

from retakt_schemas.outputs import Solve
from tests.integration.web.plants import FIRST_ORDERS, MARKUP, Plants, event, order, tiny
from tests.integration.web.reading import (
    assert_markup_stayed_text,
    chart_readings,
    figure,
    order_ids,
    order_row,
    show,
)


def test_the_worked_example_is_shown_as_it_was_planned(page, host, plants):
    show(page, host(plants.worked_example()).url)
    expect(page.locator("#glance strong")).to_have_text(
        ["100%", "0", "1", "Proven", re.compile("just now|ago")]
    )
    expect(page.locator("#edition")).to_contain_text("Revision 2 · from Tue 5 Jan 2027 · REALL")
    made = [70, 50, 90, 100, 90, 80, 0, 0]
    expect(page.locator("#load .gauge")).to_have_text(list(map(str, made)))
    assert chart_readings(page, "demand", 8) == [[0, 120, 90, 0, 150, 0, 40, 80], made]
    assert chart_readings(page, "inventory", 8) == [
        [270, 90, 150, 150, 40, 120, 80, 0],
        [140, 90, 150, 50, 0, 0, 0, 0],
        [130, 0, 0, 100, 40, 120, 80, 0],
    ]
    expect(page.locator("#changes dt")).to_have_text(["1 new", "1 moved", "2 finished"])
    expect(page.locator("#changes bdi")).to_have_text(["R1", "A5", "A1", "A3"])
    expect(order_ids(page)).to_have_text(["A2", "A4", "R1", "A5", "A6", "A7"])


def test_runs_and_due_dates_stand_under_their_days(page, host, plants):
    show(page, host(plants.worked_example()).url)

    def edges(locator):
        box = locator.bounding_box()
        return box["x"], box["x"] + box["width"]

    friday, monday = (edges(page.locator(".daily > span", has_text=day)) for day in ["F8", "M11"])
    row = order_row(page, "A5")
    marks = [*edges(row.locator(".run").first), *edges(row.locator(".run").last)]
    marks.append(sum(edges(row.locator(".due"))) / 2)
    assert all(abs(a - b) < 1 for a, b in zip(marks, [*friday, *monday, monday[1]], strict=True))


def test_late_orders_come_first_and_say_so_in_words(page, host, solver):
    plants = Plants(solver, tiny(policy="RENON")).worked_example()
    show(page, host(plants.plan([order("U1", product="lid")], period=2)).url)
    expect(page.locator("#service-level")).to_contain_text("83.3%5 of 6 planned orders on time")
    expect(page.locator("#late")).to_contain_text("1and 1 that cannot be made")
    expect(order_ids(page)).to_have_text(["R1", "U1", "A2", "A4", "A5", "A6", "A7"])
    # Due on Thursday the 7th, made on Wednesday the 13th.
    expect(order_row(page, "R1")).to_contain_text("6 days late")
    expect(order_row(page, "R1").locator(".reason")).to_contain_text("assemble")
    expect(order_row(page, "U1").locator(".reason")).to_contain_text("'lid'")


def test_an_open_gap_is_a_failed_proof_unless_the_plan_is_steady(page, host, solver):
    plants = Plants(solver, tiny(policy="RENON")).worked_example()
    solve = Solve(status="feasible", objective=1, bound=0, earliness_bound=None, seconds=1)
    show(page, host(plants.alter(solve=solve)).url)
    expect(page.locator("#proof")).to_contain_text("Gap of 1not proven: the best has 0 to 1 late")
    show(page, host(plants.alter(solve=solve.model_copy(update={"cost": 14}))).url)
    expect(page.locator("#proof")).to_contain_text(
        "Steadyat most 1 more late than the fewest possible"
    )


def test_lost_capacity_is_marked_and_hours_can_be_read(page, host, plants):
    def hours(day, hours):
        return event("capacity.changed", stage="assemble", to=day, hours=hours, **{"from": day})

    events = [order("A", 40, "2027-01-04"), order("B", 1, "2027-01-08", available="2027-01-08")]
    show(page, host(plants.plan([*events, hours("2027-01-04", 5), hours("2027-01-05", 0)])).url)
    expect(page.locator("#load .gauge")).to_have_text(["80▾", "off", "0", "0", "1"])
    page.get_by_role("button", name="Hours").click()
    expect(page.locator("#load .gauge small")).to_have_text(["5", "10", "10", "10"])


def test_search_and_filters_narrow_the_orders_together(page, host, plants):
    more = [order("B1", customer_order="ACME 17"), order("A55", product="lid")]
    show(page, host(plants.plan(FIRST_ORDERS).plan(more)).url)
    page.get_by_role("searchbox").fill(" 17 acme")
    expect(order_ids(page)).to_have_text(["B1"])
    page.get_by_role("searchbox").fill("a5")
    expect(order_ids(page)).to_have_text(["A5", "A55"])
    page.get_by_label("Product for orders").select_option("lid")
    expect(order_ids(page)).to_have_text(["A55"])
    page.get_by_role("button", name="Late 0").click()
    expect(page.locator("#order-list")).to_have_text("No order matches.")
    page.locator("#changes").get_by_role("button", name="B1").click()
    expect(order_ids(page)).to_have_text(["B1"])


def test_markup_in_any_name_stays_text(page, host, solver):
    plant = tiny(id=MARKUP)
    stages = (plant.stages[0].model_copy(update={"id": MARKUP}),)
    products = (
        plant.products[0].model_copy(update={"id": MARKUP, "seconds": {MARKUP: Decimal(360)}}),
    )
    plants = Plants(solver, plant.model_copy(update={"stages": stages, "products": products}))
    rivals = [order(f"{n}{MARKUP}", 90, "2027-01-04", MARKUP, customer_order=MARKUP) for n in "AB"]
    show(page, host(plants.plan([*rivals, order("__proto__", product=f"no {MARKUP}")])).url)
    expect(figure(page, "late")).to_have_text("1")
    expect(order_ids(page)).to_have_count(3)
    page.locator("#work button").click()
    for place in ["#plant", "#load", "#changes", "#quote-panel", "#work", "#work-stage"]:
        expect(page.locator(place)).to_contain_text(MARKUP)
    expect(page.locator(".operations")).to_contain_text(MARKUP)
    page.get_by_role("searchbox").fill("")
    for place in [".id", ".reason", ".facts"]:
        expect(page.locator(place).first).to_contain_text(MARKUP)
    assert_markup_stayed_text(page)
