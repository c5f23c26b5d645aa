"""The page and the API of a real worker, on Kafka and Redis."""

from playwright.sync_api import expect

from tests.integration.web.client import TINY_API, TOKEN, Site
from tests.integration.web.plants import FIRST_ORDERS, MARKUP, TINY, order
from tests.integration.web.reading import assert_markup_stayed_text, order_ids, order_row


def test_an_event_on_kafka_appears_without_a_reload(
    page, redis_server, retakt, producer, subscriber
):
    worker = retakt.worker(TINY / "plant.toml", env={"RETAKT_HTTP_TOKEN": TOKEN})
    site, bearer = Site(worker.url), {"authorization": f"Bearer {TOKEN}"}
    assert [site.get("/metrics").status, site.get("/metrics", **bearer).status] == [401, 200]
    page.goto(worker.url)
    page.get_by_label("Token").fill(TOKEN)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="No plan yet")).to_be_visible()
    page.evaluate("window.sameDocument = true")

    producer.send(FIRST_ORDERS)
    expect(order_ids(page)).to_have_count(7)
    producer.send([order("<script>"), order(MARKUP)])
    expect(order_row(page, "<script>")).to_be_visible()
    expect(order_row(page, MARKUP)).to_be_visible()
    assert_markup_stayed_text(page)
    assert page.evaluate("window.sameDocument")

    schedule = site.get(f"{TINY_API}/schedule", **bearer).json
    assert schedule == subscriber.wait_for_revision(schedule["revision"])

    # A2, A3 and A4 each need one of the first three days, and leave no room for 60 beside them.
    page.get_by_label("Quantity").fill("60")
    page.keyboard.press("Enter")
    expect(page.locator("#quote-answer")).to_contain_text("Thu 7 Jan 2027")

    retakt.run("clock", TINY / "plant.toml", "2027-01-04T12:00:00Z")
    expect(order_row(page, "A1").locator(".run.past")).to_be_visible()

    redis_server.kill()
    expect(page.locator("#link")).to_have_text("Not updating")
    redis_server.start()
    expect(page.locator("#link")).to_have_text("Live")
    assert TOKEN not in worker.log
