"""The page by keyboard, on a phone, and with a large order book."""

import gzip
import json

from playwright.sync_api import expect

from retakt_worker.importing.plant_file import read_plant
from tests.integration.web.plants import CASES, Plants, order, tiny
from tests.integration.web.reading import order_ids, order_row, show

CONTROLS = "a[href], button, input, select, summary, .chart"


def test_tab_reaches_every_control_and_enter_works_it(page, host, solver):
    show(page, host(Plants(solver, tiny(policy="RENON")).worked_example()).url)
    page.evaluate("addEventListener('focusin', (event) => event.target.dataset.reached = '')")
    for _ in range(page.locator(CONTROLS).count()):
        page.keyboard.press("Tab")
    expect(page.locator(f":is({CONTROLS}):not([data-reached]):visible")).to_have_count(0)

    page.locator("#late").press("Enter")
    expect(order_ids(page)).to_have_text(["R1"])
    page.keyboard.press("Tab")
    expect(page.get_by_role("searchbox")).to_be_focused()
    page.get_by_role("button", name="All 6").press("Enter")
    expect(page.get_by_role("button", name="All 6", pressed=True)).to_be_focused()
    order_row(page, "A5").locator("summary").press("Enter")
    expect(order_row(page, "A5").locator(".facts")).to_be_visible()


def test_long_names_and_a_long_horizon_fit_a_phone_a_tablet_and_a_laptop(page, host, solver):
    long = "W" * 250
    events = [
        order(long, 900, "2027-01-04"),
        order("U", product=long),
        order("F", due="2029-06-01"),
    ]
    show(page, host(Plants(solver, tiny(id=long, max_earliness=2)).plan(events)).url)
    for width in (320, 390, 820, 1024, 1366):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_eight_thousand_orders_are_all_found_but_only_a_page_is_drawn(page, host, solver):
    case = CASES / "paper-x10"
    lines = gzip.decompress((case / "events.jsonl.gz").read_bytes()).splitlines()
    events = [event for event in map(json.loads, lines) if event["time"] < "2027-01-04"]
    # The page's work does not depend on how good the plan is.
    plant = read_plant(case / "plant.toml").model_copy(update={"time_limit": 0.01})
    show(page, host(Plants(solver, plant).plan(events)).url)

    expect(page.locator("#order-pages")).to_contain_text("1\u201325 of 8,160 orders")
    assert page.locator("*").count() < 3000
    page.get_by_role("button", name="Last orders").click()
    expect(order_ids(page)).to_have_count(10)
    wanted = events[4321]["data"]["order_id"]
    page.get_by_role("searchbox").fill(wanted)
    expect(order_ids(page).first).to_have_text(wanted)
