"""Matching a file's product names with the plant file's."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection


class Products:
    """Forgives letter case, spacing, leading zeros, and Odoo's `[code] name`."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = known
        self._alike = defaultdict(list)
        for product in known:
            self._alike[_loosely(product)].append(product)
        self.respelt: dict[str, str] = {}

    def match(self, name: str) -> str:
        """The plant file's spelling if exactly one product is meant, or else the name as it is."""
        if name in self._known:
            return name
        spellings = [name]
        if coded := re.fullmatch(r"\[([^]]+)\] (.+)", name):
            spellings += [coded[1], coded[2]]
        for spelling in spellings:
            if len(alike := self._alike.get(_loosely(spelling), [])) == 1:
                return self.respelt.setdefault(name, alike[0])
        return name


def distinct(counts: Counter[str]) -> Counter[str]:
    """The counts, with names that `Products` would match folded into their commonest spelling."""
    spellings: dict[str, str] = {}
    folded: Counter[str] = Counter()
    for name, count in counts.most_common():
        folded[spellings.setdefault(_loosely(name), name)] += count
    return folded


def _loosely(name: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    number = text.removesuffix(".0")
    return number.lstrip("0") if number.isdigit() else text
