import dataclasses
import doctest
import re
from pathlib import Path

import retakt_solver

PAGE = Path(__file__).parents[3] / "docs" / "python-api.md"


def test_the_example_in_the_docs_gives_what_it_shows():
    result = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


def test_every_public_name_and_field_is_documented():
    quoted = " ".join(re.findall(r"`([^`\n]+)`", PAGE.read_text(encoding="utf-8")))
    public = [getattr(retakt_solver, name) for name in retakt_solver.__all__]
    fields = [
        f.name for c in filter(dataclasses.is_dataclass, public) for f in dataclasses.fields(c)
    ]
    assert not {*retakt_solver.__all__, *fields} - {*re.findall(r"\w+", quoted)}
