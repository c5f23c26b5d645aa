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


def test_quote_answers_in_the_last_period_of_the_file():
    # Period 2 has 30 units to spare.
    order = ("quote", PLANT, "--events", EVENTS, "--product", "board", "--json", "--quantity")
    assert json.loads(retakt(*order, 30).stdout)["date"] == "2027-01-05"
    assert json.loads(retakt(*order, 1000).stdout)["date"] is None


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
    assert len(examples) == 2
