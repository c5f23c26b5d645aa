"""`replay`, `compare`, `quote` and `explain` on the worked example."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from retakt_schemas import decode_output
from retakt_worker.cli.main import COMMANDS, main

TINY = Path(__file__).parents[2] / "cases" / "tiny"
PLANT, EVENTS = TINY / "plant.toml", TINY / "events.jsonl"

pytestmark = pytest.mark.usefixtures("shared_solver")


def retakt(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def rows(text):
    return [re.split(r"\s{2,}", line.strip()) for line in text.splitlines()]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(name):
    assert f" {name} [OPTIONS]" in retakt(name, "--help").stdout


def test_replay_prints_each_revision_and_writes_its_events(tmp_path):
    out = tmp_path / "out.jsonl"
    result = retakt("replay", PLANT, EVENTS, "--policy", "remat", "--out", out)
    header, *printed = rows(result.stdout)
    figures = [dict(zip(header, row, strict=True)) for row in printed]
    assert [(f["effective"], f["open"], f["late"], f["moved"], f["result"]) for f in figures] == [
        ("2027-01-04", "7", "0", "0", "optimal"),
        ("2027-01-05", "6", "1", "1", "optimal"),
    ]
    events = [decode_output(line) for line in out.read_text().splitlines()]
    assert [(type(event).__name__, event.revision) for event in events] == [
        (name, revision) for revision in (1, 2) for name in ("ScheduleUpdated", "InventorySnapshot")
    ]


def test_replay_names_a_bad_line_and_plans_the_rest(tmp_path):
    events = tmp_path / "events.jsonl"
    events.write_text(EVENTS.read_text().replace('"quantity":70', '"quantity":-70'))
    result = retakt("replay", PLANT, events)
    assert f"{events}, line 2: refused: quantity: should be greater" in result.stderr
    assert "left out 1 of 8 events" in result.stderr
    assert len(rows(result.stdout)) == 3


def write_events(path, *timed):
    """From (seconds after noon on the day before period 1, kind, data)."""
    lines = (
        json.dumps(
            {"specversion": "1.0", "id": str(n), "source": "/test", "data": data}
            | {"type": f"retakt.order.{kind}.v1", "time": f"2027-01-03T12:00:{second:02}Z"}
        )
        for n, (second, kind, data) in enumerate(timed)
    )
    path.write_text("\n".join(lines))
    return path


def board(order_id, **more):
    return {"order_id": order_id, "product": "board", "quantity": 10, "due": "2027-01-08"} | more


def test_debounce_makes_a_revision_at_each_pause_of_two_seconds(tmp_path):
    created = [(second, "created", board(f"A{second}")) for second in (0, 1, 10)]
    events = write_events(tmp_path / "events.jsonl", *created)

    def open_orders(*options):
        return [row[2] for row in rows(retakt("replay", PLANT, events, *options).stdout)[1:]]

    assert (open_orders(), open_orders("--debounce")) == (["3"], ["2", "3"])


def test_verbose_names_the_steps_that_found_the_schedule_and_the_bound():
    result = retakt("replay", PLANT, EVENTS, "--policy", "RENON", "--verbose")
    assert len(rows(result.stdout)) == 3
    header, *steps = rows(result.stderr.split("\n\n")[1])
    assert header == ["step", "calls", "seconds", "share", "improved"]
    assert sum(int(cell[:-1]) for row in steps for cell in row if "%" in cell) in range(90, 111)
    assert any("the schedule" in row[-1] for row in rows(result.stderr))


def test_of_changes_in_one_instant_the_last_line_wins(tmp_path):
    changed = [(1, "modified", {"order_id": "A", "quantity": units}) for units in (90, 20, 50)]
    events = write_events(tmp_path / "events.jsonl", (0, "created", board("A")), *changed)
    retakt("replay", PLANT, events, "--out", tmp_path / "plan.csv")
    assert "\nA,board,50," in (tmp_path / "plan.csv").read_text(encoding="utf-8")


def test_a_field_that_is_ignored_is_named_once(tmp_path):
    created = [(0, "created", board(name, delivered=name)) for name in "AB"]
    result = retakt("replay", PLANT, write_events(tmp_path / "events.jsonl", *created))
    assert result.stderr.count("delivered is ignored") == 1
    assert "line 1: delivered is ignored: 'A'" in result.stderr


def test_a_missing_or_wrong_file_is_an_error_without_a_traceback(tmp_path):
    assert "none.jsonl" in retakt("replay", PLANT, tmp_path / "none.jsonl", status=1).stderr
    assert "not valid TOML" in retakt("replay", EVENTS, PLANT, status=1).stderr


def test_compare_totals_the_three_policies():
    totals = rows(retakt("compare", PLANT, EVENTS).stdout)[-3:]
    assert [row[:3] for row in totals] == [
        ["REALL", "0", "1"],
        ["REMAT", "1", "1"],
        ["RENON", "1", "0"],
    ]


def test_compare_shows_what_steadiness_costs(tmp_path):
    # Moving A5 costs more than the rush order's being 4 periods late: 20 against 10 + 4.
    plant = tmp_path / "plant.toml"
    plant.write_text("move_cost = 20\n" + PLANT.read_text())
    assert [row[:5] for row in rows(retakt("compare", plant, EVENTS).stdout)[-8:-5]] == [
        ["objective, under REALL", "orders ending late", "late weight", "days late", "moves"],
        ["fewest_late", "0", "0", "0", "1"],
        ["steady, late_cost 10", "1", "1", "6", "0"],
    ]


def test_quote_gives_a_routed_product_the_time_of_its_routing():
    # The cutter is first free on Tuesday, for 30 frames beside F3, and paint is two days later.
    case = TINY.with_name("tiny-routing")
    order = ("--events", case / "events.jsonl", "--product", "frame", "--quantity", 30)
    assert retakt("quote", case / "plant.toml", *order).stdout.startswith("2027-01-07 is the")


def test_quote_answers_in_the_last_period_of_the_file():
    # Period 2 has 30 units to spare.
    order = ("quote", PLANT, "--events", EVENTS, "--product", "board", "--json", "--quantity")
    assert json.loads(retakt(*order, 30).stdout)["date"] == "2027-01-05"
    # Ten whole days, after A7 in period 7.
    assert json.loads(retakt(*order, 1000).stdout)["date"] == "2027-01-26"
    assert json.loads(retakt(*order, 5_000_000).stdout)["date"] is None


def test_quote_needs_one_source_of_orders():
    result = retakt("quote", PLANT, "--product", "board", "--quantity", 1, status=2)
    assert "Give either --events or --redis" in result.stderr


def test_explain_gives_the_reason_and_the_remedies():
    text = retakt("explain", PLANT, "--events", EVENTS, "--policy", "RENON").stdout
    assert text.startswith("R1 is late: due 2027-01-07, finishes 2027-01-13.\n  Stage assemble")
    assert "Remedy: Plan under REALL. No other order becomes late." in text


def test_explain_refuses_an_order_that_it_does_not_know():
    assert "'R9' is not in" in retakt("explain", PLANT, "R9", "--events", EVENTS, status=1).stderr


def test_the_manual_shows_what_the_commands_print(monkeypatch):
    monkeypatch.chdir(TINY.parents[2])
    text = Path("docs/commands.md").read_text().split("```console\n")[1].split("```")[0]
    examples = [example.split("\n", 1) for example in text.split("$ retakt ")[1:]]
    assert [retakt(*line.split()).stdout for line, _ in examples] == [out for _, out in examples]
    assert len(examples) >= 2
