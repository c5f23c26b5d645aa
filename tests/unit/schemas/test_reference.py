import doctest
import re
from pathlib import Path

import retakt_schemas

PAGE = Path(__file__).parents[3] / "docs" / "schemas.md"


def test_the_examples_give_what_they_show():
    result = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


def test_every_public_name_is_documented():
    assert not {*retakt_schemas.__all__} - {
        *re.findall(r"`(\w+)", PAGE.read_text(encoding="utf-8"))
    }
