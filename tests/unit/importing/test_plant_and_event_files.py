import gzip
import json

import pytest

from retakt_worker.errors import UserError
from retakt_worker.importing.event_file import read_events
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.text import MIB, read_bytes
from tests.unit.importing.samples import TINY

PLANT = (TINY / "plant.toml").read_text()
EVENTS = [{"type": "a", "data": {"n": [1, {"m": 2}]}}, {"type": "ü}", "data": {}}]
LINES = "".join(json.dumps(event, ensure_ascii=False) + "\n" for event in EVENTS)


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        path = tmp_path / "file"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved


@pytest.mark.parametrize(
    "content",
    [
        PLANT.encode("utf-8-sig"),
        PLANT.replace("\n", "\r\n").encode("utf-16"),
        ("# Kraków's \"plant\n" + PLANT).encode("windows-1250"),
        PLANT.replace(" = ", "\xa0=\xa0"),
    ],
    ids=["mark", "utf-16", "legacy comment", "no-break spaces"],
)
def test_a_plant_file_as_people_save_it_is_the_same_plant(saved, content):
    assert read_plant(saved(content)) == read_plant(TINY / "plant.toml")


def test_a_name_keeps_its_hash_and_its_no_break_space(saved):
    assert read_plant(saved(PLANT.replace("tiny", "no.\xa0#1"))).id == "no.\xa0#1"


def test_a_name_in_a_legacy_code_page_is_not_guessed(saved):
    with pytest.raises(UserError, match="line 1 is not UTF-8"):
        read_plant(saved(PLANT.replace("tiny", "Łódź").encode("windows-1250")))


@pytest.mark.parametrize(
    "content",
    [
        LINES,
        LINES.replace("\n", "\r\n\r\n").encode("utf-16"),
        gzip.compress(LINES.encode()),
        json.dumps(EVENTS, indent=2),
        "\n".join(json.dumps(event, indent=2) for event in EVENTS),
        "".join("\ufeff" + line for line in LINES.splitlines(keepends=True)),
    ],
    ids=["lines", "utf-16", "gzip", "array", "indented", "joined files"],
)
def test_an_event_file_as_people_save_it_has_the_same_records(saved, content):
    assert [json.loads(line.raw) for line in read_events(saved(content))] == EVENTS


def test_a_broken_line_spoils_no_other_and_keeps_its_number(saved):
    lines = read_events(saved('{"a": 1}\n\n{"b": \n{"c": 3}\n'))
    assert lines == [(1, b'{"a": 1}'), (3, b'{"b":'), (4, b'{"c": 3}')]


def test_a_table_is_no_file_of_events(saved):
    with pytest.raises(UserError, match="not a file of events"):
        read_events(saved("Order,Item\n"))


def test_the_size_limit_counts_what_a_gzip_file_unpacks_to(saved):
    with pytest.raises(UserError, match="limit of 1 MiB"):
        read_bytes(saved(gzip.compress(bytes(2 * MIB))), MIB)
