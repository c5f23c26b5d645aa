import tomllib
from pathlib import Path

import pytest
from openpyxl import Workbook

from tests.unit.importing.samples import retakt


class Folder:
    """Runs `init` and `import` on exports that are given as text or as a Workbook."""

    def init(self, routings, centres=None, *options, status=0):
        Path("plant.toml").unlink(missing_ok=True)
        return self._run(["init"], routings, centres, options, status)

    def load(self, routings, centres=None, *options, status=0):
        return self._run(["import", "plant.toml"], routings, centres, options, status)

    def refusal(self, routings, centres=None, *options):
        said = self.init(routings, centres, *options, status=1).said
        assert not Path("plant.toml").exists()
        return said

    def edit(self, *changes):
        text = self.text
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        Path("plant.toml").write_text(text, encoding="utf-8")

    @property
    def text(self):
        return Path("plant.toml").read_text(encoding="utf-8")

    @property
    def stages(self):
        return {s["id"]: (s["machines"], s["hours"]) for s in tomllib.loads(self.text)["stages"]}

    @property
    def routings(self):
        return {p["id"]: p.get("operations") for p in tomllib.loads(self.text)["products"]}

    def _run(self, command, routings, centres, options, status):
        for name, content in (("routings", routings), ("work-centres", centres)):
            if isinstance(content, Workbook):
                content.save(f"{name}.xlsx")
                command += [f"--{name}", f"{name}.xlsx"]
            elif content is not None:
                Path(f"{name}.csv").write_text(content, encoding="utf-8")
                command += [f"--{name}", f"{name}.csv"]
        result = retakt(*command, *options, status=status)
        self.said = result.stderr + result.stdout
        self.warnings = [line for line in self.said.split("\n") if line.startswith("Warning")]
        return self


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Folder()
