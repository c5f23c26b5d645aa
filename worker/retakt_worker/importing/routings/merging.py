"""A three-way merge of what the last import wrote, the plant file as it is, and a newer export.

A value in which the file differs from the last import was set by hand, and stays.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from retakt_schemas.fields import shown
from retakt_worker.importing.routings.conversion import COMMENT, Entry

ABOVE = "##"
"""The key of the comment lines above an operation."""
_Mark = tuple[str, ...]


@dataclass
class Merge:
    """Each change is told as a short phrase that names its place."""

    changed: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """The planner's values that differ from the export's."""

    def entry(self, where: str, last: Entry, file: Entry, export: Entry) -> Entry:
        merged = {}
        for key in export | file:
            by_hand = file.get(key) != last.get(key)
            value = file.get(key) if by_hand else export.get(key)
            if value is not None:
                merged[key] = value
        for key in export | file:
            if key in (COMMENT, ABOVE) or file.get(key) == export.get(key):
                continue
            mine, theirs = _told(file, key), _told(export, key)
            if merged.get(key) != file.get(key):
                self.changed.append(f"{where}: {key} {mine} -> {theirs}")
            elif key in export:
                self.kept.append(f"{where}: {key} {mine}, where the export has {theirs}")
        return merged

    def routing(
        self, where: str, last: Sequence[Entry], file: Sequence[Entry], export: Sequence[Entry]
    ) -> list[Entry]:
        in_file, in_export = _paired(last, file), _paired(last, export)
        source = {new: old for old, new in in_export.items()}
        # What the planner has added follows the nearest operation before it that is still there.
        added: dict[int | None, list[Entry]] = {}
        origin, anchor = {mine: old for old, mine in in_file.items()}, None
        for place, operation in enumerate(file):
            if place not in origin:
                added.setdefault(anchor, []).append(operation)
            elif origin[place] in in_export:
                anchor = origin[place]
            else:
                self.changed.append(f"{where}: removed {_named(operation)}")
        merged = added.get(None, [])
        for place, operation in enumerate(export):
            here = f"{where}, operation {len(merged) + 1}"
            if (old := source.get(place)) is None:
                if any(_same_work(operation, own) for own in merged[-1:] if own in file):
                    continue  # The export has caught up with the planner.
                self.changed.append(f"{here}: added {_named(operation)}")
                merged.append(operation)
            elif old in in_file:
                merged.append(self.entry(here, last[old], file[in_file[old]], operation))
                merged += added.get(old, [])
            else:
                self.kept.append(f"{where}: without {_named(operation)}, which the export has")
        return merged


def as_if_imported(file: Sequence[Entry], export: Sequence[Entry]) -> list[Entry]:
    """With no record of an import, the planner's values are of the kinds that the export lacks."""
    given = {"stage", "seconds", COMMENT}.union(*export)
    outside = any("stage" not in operation for operation in export)
    if not any("wait" in operation for operation in export if "stage" in operation):
        given -= {"wait"}
    return [
        {
            key: value
            for key, value in operation.items()
            if key in given - {COMMENT, "periods"}
            or ("stage" not in operation and key in ("wait", "periods"))
        }
        for operation in file
        if outside or "stage" in operation
    ]


def _paired(old: Sequence[Entry], new: Sequence[Entry]) -> dict[int, int]:
    """By place in `old`, the place in `new` of the same operation.

    Operations are known by name and stage, then by name, then by stage, then by place alone.
    """
    pairs: dict[int, int] = {}
    for traits in ((COMMENT, "stage"), (COMMENT,), ("stage",)):
        taken = set(pairs.values())
        left = {n: _mark(old[n], traits) for n in range(len(old)) if n not in pairs}
        right = {n: _mark(new[n], traits) for n in range(len(new)) if n not in taken}
        pairs |= _alike({n: m for n, m in left.items() if m[0] or traits == ("stage",)}, right)
    for n in set(range(min(len(old), len(new)))) - pairs.keys() - set(pairs.values()):
        if ("stage" in old[n]) == ("stage" in new[n]):
            pairs[n] = n
    return pairs


def _alike(left: dict[int, _Mark], right: dict[int, _Mark]) -> dict[int, int]:
    """Places with equal marks: first those that keep their sequence, then those that moved."""
    old, new = list(left), list(right)
    matcher = SequenceMatcher(None, list(left.values()), list(right.values()), autojunk=False)
    pairs = {
        old[block.a + n]: new[block.b + n]
        for block in matcher.get_matching_blocks()
        for n in range(block.size)
    }
    for n in sorted(left.keys() - pairs.keys()):
        free = right.keys() - set(pairs.values())
        if moved := [place for place in free if right[place] == left[n]]:
            pairs[n] = min(moved)
    return pairs


def _mark(operation: Entry, traits: Sequence[str]) -> _Mark:
    return tuple(_trait(operation, trait) for trait in traits)


def _trait(operation: Entry, key: str) -> str:
    """A name without the operation's number, which changes as others are put in."""
    text = str(operation.get(key, ""))
    return text.lstrip("0123456789. ") or text if key == COMMENT else text


def _same_work(one: Entry, other: Entry) -> bool:
    return all(one.get(key) == other.get(key) for key in ("stage", "seconds", "setup", "periods"))


def _named(operation: Entry) -> str:
    return f"an operation at {shown(operation['stage'])}" if "stage" in operation else "a wait"


def _told(entry: Entry, key: str) -> str:
    return shown(entry[key]) if key in entry else "none"
