"""How the page follows the worker."""

from datetime import UTC, date, datetime, timedelta

from playwright.sync_api import expect

from tests.integration.web.client import TOKEN
from tests.integration.web.plants import FIRST_ORDERS, RUSH_ORDER, Plants, event, order, tiny
from tests.integration.web.reading import figure, order_ids, order_row, show


def test_the_page_follows_a_plant_from_before_its_first_order_to_after_its_last(page, host, plants):
    page.goto(host(plants).url)
    expect(page.get_by_role("heading", name="No plan yet")).to_be_visible()
    plants.plan([order("A")])
    expect(order_ids(page)).to_have_text(["A"])
    plants.plan([event("order.cancelled", order_id="A")])
    expect(page.locator("#order-list")).to_have_text("There are no open orders.")
    expect(page.locator("#changes")).to_have_text("1 cancelledA")


def test_a_new_revision_keeps_the_readers_place_and_shows_where_an_order_was(page, host, plants):
    show(page, host(plants.plan(FIRST_ORDERS)).url)
    page.get_by_role("searchbox").fill("A5")
    order_row(page, "A5").locator("summary").click()
    plants.plan([RUSH_ORDER], period=2)
    expect(order_row(page, "A5")).to_contain_text("Runs before7 Jan: 100 · 8 Jan: 50")
    expect(order_row(page, "A5").locator(".facts")).to_be_visible()
    expect(order_row(page, "A5").locator("summary")).to_be_focused()
    expect(order_ids(page)).to_have_text(["A5"])


def test_an_outage_is_shown_over_the_last_plan_until_it_ends(page, host, plants):
    show(page, host(plants.plan(FIRST_ORDERS)).url)
    plants.outage = "Redis does not answer"
    expect(page.get_by_role("alert")).to_contain_text("Not updating: Redis does not answer.")
    expect(page.locator("#freshness")).to_contain_text("may be out of date")
    expect(order_ids(page)).to_have_count(7)
    plants.outage = None
    expect(page.locator("#link")).to_have_text("Live")
    expect(page.locator("#notice")).to_be_hidden()


def test_an_old_plan_shows_its_age_what_waits_and_which_days_have_begun(page, host, plants):
    show(page, host(plants.plan(FIRST_ORDERS)).url)
    expect(page.locator("#order-list .run.past")).to_have_count(0)
    plants.status_fields = {
        "published": datetime.now(UTC) - timedelta(hours=3, minutes=10),
        "pending": 2,
        "open_from": date(2027, 1, 6),
        "fault": "the solver died",
    }
    expect(page.locator("#freshness")).to_contain_text("3 h ago2 events not planned yet")
    expect(page.get_by_role("alert")).to_contain_text("the solver died")
    expect(page.locator("#link")).to_have_text("Not updating")
    expect(page.locator("li:has(.run.past) .id")).to_have_text(["A1", "A2", "A3"])


def test_the_form_quotes_a_date_and_says_when_the_plan_has_moved_on(page, host, solver):
    plants = Plants(solver, tiny(max_earliness=2))
    show(page, host(plants.plan([order("A", 100, "2027-01-04")])).url)
    answer = page.locator("#quote-answer")
    page.get_by_label("Quantity").fill("5000000")
    page.keyboard.press("Enter")
    expect(answer).to_contain_text("No date for 5,000,000")
    page.get_by_label("Quantity").fill("30")
    page.keyboard.press("Enter")
    expect(answer).to_contain_text("Tue 5 Jan 2027 for 30")
    plants.plan([order("B", 100, "2027-01-05")])
    expect(answer).to_contain_text("The plan has changed since.")


def test_each_plant_has_its_own_page(page, host, solver):
    plants = Plants(solver, tiny(), tiny(id="north & south"))
    page.goto(host(plants.plan([order("N1")], plant_id="north & south")).url + "?plant=west")
    expect(page.get_by_role("alert")).to_contain_text("no plant “west”")
    page.get_by_role("link", name="north & south").click()
    expect(order_ids(page)).to_have_text(["N1"])


def test_beyond_loopback_a_planner_signs_in_with_the_token(page, host, plants):
    page.goto(host(plants.worked_example(), "0.0.0.0", TOKEN).url)
    page.get_by_label("Token").fill("not-the-token")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("That is not the token.")
    page.get_by_label("Token").fill(TOKEN)
    page.keyboard.press("Enter")
    expect(figure(page, "moved")).to_have_text("1")
    assert TOKEN not in page.url
    page.context.clear_cookies()
    expect(page.get_by_role("alert")).to_contain_text("You are signed out.")
