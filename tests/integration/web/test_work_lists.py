"""Operations and work lists on the page. See `tiny-routing` in docs/model.md."""

import json

from playwright.sync_api import expect

from retakt_worker.importing.plant_file import read_plant
from retakt_worker.planning.dispatch import dispatch_rows
from tests.integration.web.plants import CASES, Plants, routed_example
from tests.integration.web.reading import order_ids, order_row, show


def work_list(page):
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    return page.locator("#work tr:has(td)").evaluate_all(cells)


def test_a_foreman_reads_a_stage_day_by_day_and_comes_back_to_it(page, host, solver):
    plants = routed_example(solver)
    show(page, host(plants).url)
    expect(page.locator("#work-day option:checked")).to_have_text("Mon 4 Jan 2027 · running")
    assert work_list(page) == [["F1", "frame", "1 of 2", "70", "8.00", "paint", "6 Jan"]]

    page.get_by_title("paint, Thu 7 Jan 2027").click()
    assert work_list(page) == [["F3", "frame", "2 of 2", "30", "2.40", "finished", "5 Jan late"]]
    expect(page.locator("#work .stage")).to_contain_text("1 operation · 2.4 of 8 h")
    page.get_by_label("Next day's work").press("Enter")
    assert work_list(page) == [["F2", "frame", "2 of 2", "70", "5.60", "finished", "11 Jan"]]

    page.reload()
    expect(page.locator("#work")).to_have_text("No work is planned at paint on Mon 4 Jan 2027.")
    plants.running(6)
    expect(page.locator("#work button")).to_have_text(["F1"])


def test_an_order_unfolds_into_its_operations_under_their_days(page, host, solver):
    show(page, host(routed_example(solver)).url)
    page.get_by_role("button", name="In process 1").click()
    expect(order_ids(page)).to_have_text(["F1"])
    page.get_by_label("Day of the work list").select_option("2027-01-06")
    page.locator("#work").get_by_role("button", name="F2").click()
    row = order_row(page, "F2")
    expect(row.locator(".dates")).to_contain_text("6\u201311 Jan")
    expect(row.locator(".operation")).to_have_text(
        ["1 cut6 Jan: 70 in 8 h 7 Jan: 80 in 8 h", "2 paint8 Jan: 70 in 5.6 h 11 Jan: 80 in 6.4 h"]
    )
    days = [page.locator(".daily > span", has_text=day) for day in ("W6", "T7", "F8", "M11")]
    for mark, day in zip(row.locator(".work-day").all(), days, strict=True):
        assert abs(mark.bounding_box()["x"] - day.bounding_box()["x"]) < 1


def test_the_printed_lists_of_a_routed_shop_are_whole_and_agree_with_the_api(page, host, solver):
    case = CASES / "routed"
    events = map(json.loads, (case / "events.jsonl").read_text().splitlines())
    # The page's work does not depend on how good the plan is.
    plant = read_plant(case / "plant.toml").model_copy(update={"time_limit": 0.01})
    plants = Plants(solver, plant).plan([e for e in events if e["time"] < "2027-09-05"])
    schedule = plants.revisions["routed"][0].schedule
    show(page, host(plants).url)
    page.evaluate("() => { window.print = () => {}; }")
    page.get_by_role("button", name="Print").click()
    for day in schedule.dates[5:20:3]:
        page.get_by_label("Day of the work list").select_option(str(day))
        shown = {(r[0], int(r[2].split()[0]), int(r[3])): float(r[4]) for r in work_list(page)}
        rows = dispatch_rows(schedule, day=day)
        assert len(shown) == len(rows) > 12
        assert all(abs(shown[r.order_id, r.operation, r.quantity] - r.hours) < 0.006 for r in rows)
    page.emulate_media(media="print")
    expect(page.locator(".panel:visible h2")).to_have_text(["Work lists"])
