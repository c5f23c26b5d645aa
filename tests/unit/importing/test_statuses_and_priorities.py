from pathlib import Path

import pytest

from retakt_worker.importing.plant_file import read_plant
from tests.unit.importing.samples import TINY, left, notes, retakt


def export(header, *cells):
    rows = (f"A{n},p,10,2027-01-15,{cell}\n" for n, cell in enumerate(cells, 1))
    return f"Order,Item,Qty,Due,{header}\n" + "".join(rows)


def weights(file):
    return [order.weight for order in file.orders]


@pytest.mark.parametrize("code", ["1", "-1", "10", "1.5", "A", "a", "A+", "CO", "co"])
def test_a_code_matches_only_itself(read, code):
    codes = ["1", "-1", "10", "1.5", "A", "a", "A+", "CO", "co"]
    content, named = export("Status", *codes), [f"A{codes.index(code) + 1}"]
    assert list(read(content, closed=(code,)).ended) == named
    assert list(left(read(content, open=(code,)))) == named


def test_a_word_matches_in_any_case_and_a_code_that_nearly_does_is_pointed_out(read):
    assert list(read(export("Status", "On Hold", "Open"), closed=("on hold",)).ended) == ["A1"]
    assert "must match in case" in read(export("Status", "CL"), closed=("cl",)).warnings[0]


def test_open_overrides_a_word_that_usually_closes(read):
    content = export("Document Status", "Completed", "Closed", "Voided")
    assert "--open Completed" in read(content).warnings[0]
    file = read(content, open=("Completed",))
    assert (list(left(file)), file.ended) == (["A1"], {"A2": "closed", "A3": "cancelled"})


def test_an_open_status_that_no_row_has_is_refused_rather_than_planning_nothing(refusal):
    message = refusal(export("Status", "Released"), open=("Relased",))
    assert "no row has the status 'Relased' of --open; it has 'Released'" in message


def test_any_column_can_choose_rows(read):
    content = export("Plant,Shipped on", "1000,", "2000,", "1000,2026-12-01")
    assert list(left(read(content, open=("Plant=1000", "Shipped on=")))) == ["A1"]


def test_an_unknown_status_is_a_warning_until_the_user_has_chosen(read):
    content = export("Status", "Draft", "Confirmed", "Hold")
    assert "'Draft' (1), 'Confirmed' (1), 'Hold' (1)" in read(content).warnings[0]
    assert read(content, closed=("Hold",)).warnings == []


def test_a_locked_sap_order_is_pointed_out_and_one_code_of_the_cell_closes_it(read):
    content = export("System Status", "REL PRC", "REL LKD PRC")
    assert "'REL LKD PRC'" in read(content).warnings[0]
    assert list(left(read(content, closed=("LKD",)))) == ["A1"]


@pytest.mark.parametrize("values", [("1", "2"), ("0", "1"), ("A", "B"), ("H", "N")])
def test_which_end_of_a_priority_is_urgent_is_never_guessed(read, values):
    first, second = values
    file = read(export("Priority", *values))
    assert weights(file) == [None, None]
    assert f"If '{first}' is the most urgent, give" in file.warnings[0]
    assert f"--weight {first}=2 --weight {second}=1" in file.warnings[0]
    assert f"--weight {second}=2 --weight {first}=1" in file.warnings[0]
    assert weights(read(export("Priority", *values), weights={first: 5})) == [5, 1]


def test_naming_a_column_of_codes_is_not_enough(read, refusal):
    columns = {"weight": "Priority"}
    assert "--weight" in refusal(export("Priority", "H", "N"), columns=columns)
    assert "--weight" in refusal(export("Priority", "0", "1"), columns=columns)
    (warning,) = read(export("Priority", "1", "2"), columns=columns).warnings
    assert "the greater number counts as more urgent" in warning


def test_words_have_a_known_order(read):
    file = read(export("Prio", "Low", "Normal", "1 - High", "Urgent", ""), columns={"weight": "E"})
    assert weights(file) == [1, 2, 5, 10, None]
    assert "Weights for column E 'Prio': 'Urgent' 10" in notes(file)


class TestKeptInThePlantFile:
    HEADER = "Nr,Item,Qty,Ship by,Phase,Prio,Out\n"
    FIRST = HEADER + "A1,p,90,01/02/2027,20,A,60\nA2,p,5,01/02/2027,90,B,0\n"
    OPTIONS = (
        *("--column", "order_id=Nr", "--column", "due=Ship by", "--column", "delivered=Out"),
        *("--open", "Phase=20", "--weight", "A=7", "--date-order", "dmy"),
    )

    @pytest.fixture(autouse=True)
    def plant(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        Path("first.csv").write_text(self.FIRST)
        retakt("init", "first.csv", *self.OPTIONS)

    def check(self, content, *options, status=0):
        Path("next.csv").write_text(content)
        return retakt("check", "plant.toml", "next.csv", *options, status=status)

    def test_init_writes_the_choices_and_the_steady_objective(self):
        plant = read_plant(Path("plant.toml"))
        kept = plant.order_file
        assert (kept.columns["due"], kept.columns["product"]) == (("Ship by",), ("Item",))
        assert (kept.open, kept.weights) == ({"Phase": ("20",)}, {"A": 7})
        assert plant.objective == "steady"

    def test_the_next_export_needs_no_option(self):
        result = self.check(self.FIRST + "A3,p,25,02/02/2027,20,B,0\n")
        assert "In all 55 units, due from 2027-02-01 to 2027-02-02" in result.stdout
        assert "'A' 7" in result.stdout

    def test_an_option_overrides_the_file(self):
        assert "In all 5 units" in self.check(self.FIRST, "--open", "Phase=90").stdout
        assert "In all 90 units" in self.check(self.FIRST, "--column", "delivered=").stdout

    def test_a_kept_column_that_an_export_lacks_is_not_passed_over(self):
        renamed = self.check(self.FIRST.replace("Out", "Raus"))
        assert "lacks the plant file's column for delivered" in renamed.stderr
        assert "no column 'Phase'" in self.check(self.FIRST.replace("Phase", "X"), status=1).stderr

    def test_a_later_export_may_have_several_lines_to_an_order(self):
        assert "A1/q" in self.check(self.FIRST + "A1,q,5,01/02/2027,20,A,0\n").stdout


def test_a_finished_status_delivers_the_order_in_full(tmp_path):
    plant, orders = tmp_path / "plant.toml", tmp_path / "orders.csv"
    settings = "[order_file]\nopen = { Status = [1] }\nfinished = { Status = [3] }\n"
    plant.write_text((TINY / "plant.toml").read_text() + settings)
    orders.write_text(export("Status", "1", "3", "-1"))
    checked = retakt("check", plant, orders).stdout
    assert "Read 2 orders" in checked
    assert "Nothing is left of 'A2'" in checked


def test_init_lists_the_statuses_and_open_overrides_one_that_it_found_closed(tmp_path):
    plant, orders = tmp_path / "plant.toml", tmp_path / "orders.csv"
    orders.write_text(export("Status", "Completed", "Draft", "Cancelled", '"a\x7f\nb"'))
    retakt("init", orders, "--out", plant)
    assert read_plant(plant).order_file.closed == {"Status": ("Completed",)}
    assert '# [order_file.open]\n# Status = ["Draft", "a' in plant.read_text()
    assert "'Draft' (1)" in retakt("check", plant, orders).stderr
    assert "In all 10 units" in retakt("check", plant, orders, "--open", "Completed").stdout
