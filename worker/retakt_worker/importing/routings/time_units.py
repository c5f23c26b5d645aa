"""Units of time, as headers and cells spell them."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from retakt_worker.importing.routings.exports import ONE, Duration
from retakt_worker.importing.tables.cells import folded
from retakt_worker.importing.tables.header import keys

_SPELLINGS = {
    "seconds": "s, sec, secs, second, seconds, sek, sekunden, secondes, segundos",
    "minutes": "min, mins, minute, minutes, minuten, minutos, minuti, minuty",
    "hours": "h, hr, hrs, hur, hour, hours, stunde, stunden, heures, horas, ore, uur, godz",
    "days": "d, day, days, workdays, tag, tage, jours, dias, giorni, dagen, dni",
}
NAMES = tuple(_SPELLINGS)
_BY_WORD = {word: name for name, words in _SPELLINGS.items() for word in keys(words)}
_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
_PER = keys("per, pro, je, par, por")
_PIECES = keys("""
    unit, units, piece, pieces, pc, pcs, part, parts, item, ea, each, st, stk, stück, szt""")
_BATCHES = keys("batch, lot, los, base, run, job, order")
_FILLERS = keys("""
    in, of, the, time, std, standard, planned, est, estimated, expected, temps, de, tiempo""")
# Epicor's standard formats, and SAP's hours in German.
_CODES = {
    "hp": "hours per piece",
    "mp": "minutes per piece",
    "ph": "pieces per hour",
    "pm": "pieces per minute",
    "std": "hours",
}
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*|\d+|/")


@dataclass(frozen=True)
class TimeUnit:
    name: str
    """One of `NAMES`."""
    scale: Decimal = ONE
    per: Decimal | None = None
    """The units of product that the time is for, if the spelling says."""
    is_rate: bool = False
    """As in pieces per hour."""

    def duration(self, amount: Decimal) -> Duration:
        amount = (1 / amount if self.is_rate and amount else amount) * self.scale
        if self.name == "days":
            return Duration(days=amount)
        return Duration(seconds=amount * _SECONDS[self.name])

    def __str__(self) -> str:
        if self.is_rate:
            return f"units per {self.name[:-1]}"
        return self.name if self.scale == 1 else f"hundredths of {self.name}"


def words(text: str) -> list[str]:
    """Those of `SetupHrs`, `setup_hrs` and `Setup (hrs)` alike. A slash is "per"."""
    found = ["per" if word == "/" else folded(word) for word in _WORD.findall(text)]
    found = ["per" if word in _PER else word for word in found]
    is_minimum = found[:1] == ["min"] and found[1:2] not in ([], ["per"])
    return found[1:] if is_minimum else found


@lru_cache(1024)
def unit_in(header: str) -> TimeUnit | None:
    """The unit that a header names among its other words."""
    said = words(re.sub(r"(?i)(?<=[(\[])std\b", "h", header))
    place = next((n for n, word in enumerate(said) if word in _BY_WORD), None)
    if place is None:
        return None
    name, before = _BY_WORD[said[place]], said[:place]
    if before[-1:] == ["per"]:
        return TimeUnit(name, per=ONE, is_rate=True) if set(before) & {*_PIECES, "qty"} else None
    return TimeUnit(name, per=pieces_in(header))


@lru_cache(1024)
def pieces_in(header: str) -> Decimal | None:
    """1 for "per piece", and 100 for "per 100"."""
    said = words(header)
    after = said[said.index("per") + 1 :] if "per" in said else []
    if (
        after
        and after[0].isdecimal()
        and (digits := "".join(filter(str.isdecimal, after))).strip("0")
    ):
        return Decimal(digits)
    return ONE if after and after[0] in _PIECES else None


@lru_cache(1024)
def is_per_batch(header: str) -> bool:
    said = words(header)
    return any(word == "per" and after in _BATCHES for word, after in pairwise(said))


@lru_cache(1024)
def unit_of(cell: str) -> TimeUnit | None:
    """The unit, where that is all that the text holds."""
    if folded(cell) == "100hour":
        return TimeUnit("hours", scale=Decimal("0.01"))
    text = _CODES.get(folded(cell), cell)
    return None if stem(text) or text[:1].isdigit() else unit_in(text)


@lru_cache(1024)
def basis_of(cell: str) -> Decimal | Literal["batch", "fixed"] | None:
    """What a cell such as `per 100` says that a run time is for. A unit of time says nothing."""
    said = [word for word in words(cell) if word != "per"]
    if said in (["fixed"], ["order"], ["job"], ["run"]):
        return "fixed"
    if said in (["batch"], ["lot"], ["cycle"]):
        return "batch"
    if said == ["variable"]:
        return ONE
    return None if unit_in(cell) or cell[:1].isdigit() else pieces_in(" ".join(["per", *said]))


def stem(header: str) -> str:
    """What a header names, less its unit: "run" for `Std. Run Time (min/pc)`."""
    said = words(re.sub(r"[(\[].*?[)\]]", " ", header))
    kept = said[: said.index("per")] if "per" in said else said
    rest = [w for w in said[len(kept) + 1 :] if not (w in _PIECES + _BATCHES or w.isdecimal())]
    pieces = _PIECES if "per" in said else ()
    return "".join(w for w in kept + rest if w not in _BY_WORD and w not in _FILLERS + pieces)
