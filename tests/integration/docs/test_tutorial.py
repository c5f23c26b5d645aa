"""The tutorial, step by step: its files are saved, and its commands print what it shows."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from tests.servers.commands import RETAKT

PAGE = Path(__file__).parents[3] / "docs" / "tutorial.md"
PROGRAMS = {"retakt": RETAKT, "python": [sys.executable]}


def test_each_step_prints_what_the_page_shows(processes, tmp_path, monkeypatch):
    text = PAGE.read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    for name, content in re.findall(r"as\s`([\w.]+)`:\n\n```\w+\n(.*?)```", text, re.DOTALL):
        Path(name).write_text(content, encoding="utf-8")
    [arguments] = re.findall(r"^retakt (demo .*)$", text, re.MULTILINE)
    demo = processes.start("demo", [*RETAKT, *shlex.split(arguments.replace(".", str(tmp_path)))])
    demo.wait_until(lambda: "begin the next period" in demo.log, timeout=180)
    exported = dict(re.findall(r"export (RETAKT_\w+)=(\S+)", demo.log))

    steps = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", text, re.MULTILINE)
    assert len(steps) >= 5
    for command, shown in steps:
        program, *words = shlex.split(command)
        done = subprocess.run(
            [*PROGRAMS[program], *words],
            env=os.environ | exported,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert (done.returncode, done.stdout) == (0, shown), f"{command}\n{done.stderr}"
    demo.stop()
