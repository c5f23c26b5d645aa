"""Joins the page's files into one script and one style sheet, since a report is one file.

The modules keep to two forms, so that no JavaScript tool is needed:
`import { a, b } from "./file.js";` and `export` before a function, class or const.
"""

import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./([\w-]+\.js)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)
_STYLES = (
    "vendor/uPlot.min.css",
    "css/base.css",
    "css/panels.css",
    "css/orders.css",
    "css/work.css",
)


def asset(path: str) -> str:
    return (files(__package__) / "assets" / path).read_text(encoding="utf-8")


@cache
def style() -> str:
    return "\n".join(asset(path) for path in _STYLES)


@cache
def script(entry: str) -> str:
    """The chart library, then the entry module after all that it imports, each in its own scope."""
    scopes: dict[str, str] = {}

    def add(name: str) -> None:
        source = asset(f"js/{name}")
        for _, imported in _IMPORT.findall(source):
            if imported not in scopes:
                add(imported)
        exported = ", ".join(export for _, export in _EXPORT.findall(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(r'const \1 = modules["\2"];', source))
        scopes[name] = f'modules["{name}"] = (() => {{\n{body}return {{ {exported} }};\n}})();'

    add(entry)
    library = f"/*\n{asset('vendor/uPlot.LICENSE')}*/\n{asset('vendor/uPlot.iife.min.js')}"
    return "\n".join(['"use strict";', library, "const modules = {};", *scopes.values()])
