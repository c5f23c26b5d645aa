"""Matching a file's names of products or stages with the plant file's."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection


class Spellings:
    """Forgives letter case, spacing, leading zeros, and Odoo's `[code] name`."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = known
        self._alike = defaultdict(list)
        self._by_part = defaultdict(list)
        for name in known:
            self._alike[loosely(name)].append(name)
            for part in _parts(name):
                self._by_part[loosely(part)].append(name)
        self.respelt: dict[str, str] = {}

    def match(self, name: str) -> str:
        """The plant file's spelling if exactly one is meant, or else the name as it is."""
        if name in self._known:
            return name
        tries = [self._alike.get(loosely(spelling), []) for spelling in (name, *_parts(name))]
        for alike in (*tries, self._by_part.get(loosely(name), [])):
            if len(alike) == 1:
                return self.respelt.setdefault(name, alike[0])
        return name

    def knows(self, name: str) -> bool:
        return self.match(name) in self._known


def distinct(counts: Counter[str]) -> Counter[str]:
    """The counts, with names that `Spellings` would match folded into their commonest spelling."""
    spellings: dict[str, str] = {}
    folded: Counter[str] = Counter()
    for name, count in counts.most_common():
        folded[spellings.setdefault(loosely(name), name)] += count
    return folded


def _parts(name: str) -> tuple[str, ...]:
    coded = re.fullmatch(r"\[([^]]+)\] (.+)", name)
    return coded.groups() if coded else ()


def loosely(name: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    number = text.removesuffix(".0")
    return (number.lstrip("0") or "0") if number.isdigit() else text
