"""The HTML report, opened from a file. The figures are those of the example in docs/model.md."""

import subprocess

import pytest
from playwright.sync_api import expect

from retakt_worker.reports.html_report import render_report
from retakt_worker.reports.outcome import ObjectiveOutcome, Outcome
from tests.integration.web.plants import FIRST_ORDERS, MARKUP, TINY, Plants, order, tiny
from tests.integration.web.reading import (
    assert_markup_stayed_text,
    chart_readings,
    figure,
    order_ids,
    show,
)
from tests.servers.commands import RETAKT

PLANT, EVENTS = TINY / "plant.toml", TINY / "events.jsonl"


@pytest.fixture
def report(page, tmp_path):
    """Where to write it. The browser must ask for nothing else."""
    path, requests = tmp_path / "report.html", []
    page.on("request", lambda request: requests.append(request.url))
    yield path
    assert requests == [path.as_uri()]


def retakt(*arguments):
    result = subprocess.run([*RETAKT, *map(str, arguments)], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def write(report, plants):
    [(plant_id, revisions)] = plants.revisions.items()
    report.write_bytes(render_report(plants.plants[plant_id], {"REALL": revisions}).encode())
    return report.as_uri()


def test_plan_writes_the_same_view_without_the_quote_form(page, report, tmp_path):
    orders = tmp_path / "orders.csv"
    orders.write_text("order_id,product,quantity,due\nA,board,90,2027-01-04\nB,board,20,2027-01-05")
    retakt("plan", PLANT, orders, "--today", "2027-01-04", "--out", report)
    show(page, report.as_uri())
    expect(order_ids(page)).to_have_text(["A", "B"])
    expect(page.locator("#load .gauge")).to_have_text(["90", "20"])
    expect(page.locator("#history")).to_be_hidden()
    expect(page.locator("form")).to_have_count(0)


def test_replay_opens_on_its_last_revision_and_offers_the_others(page, report):
    retakt("replay", PLANT, EVENTS, "--out", report)
    show(page, report.as_uri())
    expect(order_ids(page)).to_have_text(["A2", "A4", "R1", "A5", "A6", "A7"])
    # Monday is the first plan's; the days after it are the second's.
    assert chart_readings(page, "as-it-went", 9) == [[180, 270, 90, 150, 150, 40, 120, 80, 0]]
    page.get_by_role("button", name="Show REALL revision 1").click()
    expect(order_ids(page)).to_have_text(["A1", "A3", "A2", "A4", "A5", "A6", "A7"])


def test_compare_sets_the_policies_side_by_side(page, report):
    retakt("compare", PLANT, EVENTS, "--out", report)
    show(page, report.as_uri())
    expect(page.locator("#revisions .policy")).to_have_text(["REALL", "REMAT", "RENON"])
    late_and_moved = ["0", "1", "1", "1", "1", "0"]
    for row in ("tbody tr:last-child", "tfoot tr"):
        expect(page.locator(f"#revisions {row} td:not(.first)")).to_have_text(late_and_moved)
    # Under REALL the rush order costs one move, which is cheaper than being late at any price.
    costs = [f"steady, late_cost {cost}" for cost in (1, 3, 10, 30, 100)]
    expect(page.locator("#objectives tbody th")).to_have_text(["fewest_late", *costs])
    expect(page.locator("#objectives tbody td")).to_have_text(["0", "0", "0", "1"] * 6)
    expect(page.locator("#objectives .scatter b")).to_have_text("fewest_late, 1, 3, 10, 30, 100")
    page.get_by_role("button", name="Show RENON revision 2").press("Enter")
    expect(figure(page, "late")).to_have_text("1")
    expect(order_ids(page).first).to_have_text("R1")


def test_the_plot_puts_each_objective_at_its_moves_and_late_weight(page, report, plants):
    figures = {None: (40, 10), 1: (0, 30), 10: (20, 15)}
    objectives = [
        ObjectiveOutcome(cost, False, Outcome(1, weight, 1, moves, 0, 0))
        for cost, (moves, weight) in figures.items()
    ]
    revisions = plants.plan(FIRST_ORDERS).revisions["tiny"]
    report.write_bytes(render_report(tiny(), {"REALL": revisions}, objectives).encode())
    show(page, report.as_uri())

    def centre(locator):
        box = locator.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    for dot, (moves, weight) in zip(page.locator(".dot").all(), figures.values(), strict=True):
        x, _ = centre(page.locator(f".tick:text-is('{moves}')"))
        _, y = centre(page.locator(f".level:text-is('{weight}')"))
        assert centre(dot) == pytest.approx((x, y), abs=1)


def test_markup_in_a_name_stays_text(page, report, solver):
    show(page, write(report, Plants(solver, tiny(id=MARKUP)).plan([order(MARKUP)])))
    expect(order_ids(page)).to_have_text([MARKUP])
    expect(page).to_have_title(f"{MARKUP} · retakt")
    assert_markup_stayed_text(page)


def test_past_its_size_a_report_keeps_every_row_and_the_first_and_last_plan(
    page, report, plants, monkeypatch
):
    monkeypatch.setattr("retakt_worker.reports.html_report.DETAIL_BYTES", 1)
    plants.plan(FIRST_ORDERS).plan([order("B")], period=2).plan([order("C")], period=2)
    show(page, write(report, plants))
    expect(page.locator("#revisions tbody tr")).to_have_count(3)
    expect(page.locator("#revisions button")).to_have_text(["1", "3"])
    expect(page.locator("#revisions-note")).to_contain_text("some revisions have only a row")


def test_a_report_of_no_revision_says_so(page, report, plants):
    page.goto(write(report, plants))
    expect(page.get_by_role("heading", name="No plan")).to_be_visible()
