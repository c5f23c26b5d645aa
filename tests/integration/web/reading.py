"""Finding things on the page."""

from playwright.sync_api import expect


def show(page, url):
    page.goto(url)
    expect(page.locator("#orders")).to_be_visible()


def order_ids(page):
    return page.locator("#order-list .id")


def order_row(page, order_id):
    return page.locator("#order-list li").filter(has=page.get_by_text(order_id, exact=True))


def figure(page, tile):
    return page.locator(f"#{tile} strong")


def chart_readings(page, chart, days):
    """What the keyboard reads off a chart, day by day: a list for each series."""
    page.locator(f"#{chart} .chart").focus()
    readings = []
    for key in ["Home", *["ArrowRight"] * (days - 1)]:
        page.keyboard.press(key)
        readings.append(map(int, page.locator(f"#{chart} .readout b").all_text_contents()))
    return [list(series) for series in zip(*readings, strict=True)]


def assert_markup_stayed_text(page):
    assert page.evaluate("window.ran") is None
    expect(page.locator("img")).to_have_count(0)
    expect(page.locator("script:not([type])")).to_have_count(1)
