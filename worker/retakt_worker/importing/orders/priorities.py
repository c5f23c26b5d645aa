"""Priorities as weights. Words have a known order; whether 1 is high or low is never guessed."""

import re
import shlex
from collections.abc import Collection, Mapping, Sequence

from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.importing.orders.order_columns import column_option
from retakt_worker.importing.orders.status_words import matches
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import Row, as_text, folded, is_no, is_yes
from retakt_worker.importing.tables.header import Column, keys
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import listed, safe

_HEADER = re.compile(r"prio|urgen|rush|expedit|importan|dringl|^eil|^hot|^rank|приоритет|优先|優先")
_URGENT = 10
_WORDS = {
    word: weight
    for weight, words in {
        _URGENT: "urgent, very urgent, rush, critical, highest, very high, hot, asap, dringend",
        5: "high, hoch, haute, alta",
        2: "medium, normal, standard, mittel, normale",
        1: "low, lowest, very low, not urgent, niedrig, basse, baja",
    }.items()
    for word in keys(words)
}
_MOST_SHOWN = 6


def _word_weight(value: str) -> int | None:
    """`1 - High` is a word too."""
    if any_number(value) is not None:
        return None
    flag = _URGENT if is_yes(value) else 1 if is_no(value) else None
    return _WORDS.get(folded(value).strip("0123456789"), flag)


def looks_like_priority(column: Column, values: Collection[str]) -> bool:
    if _HEADER.search(column.key):
        return True
    if re.search("risk|qual|grade|complex|densit|volt", column.key):
        return False
    weights = [_WORDS.get(folded(value)) for value in values if value]
    return all(weights) and any(weight and weight > _WORDS["normal"] for weight in weights)


def priority_advice(table: Table, column: Column, values: Collection[str]) -> str:
    """The options that would use this column, ready to be copied."""
    use = column_option(table, "weight", column)
    values = sorted(filter(None, values), key=lambda v: (any_number(v) or 0, v))
    if all(map(_word_weight, values)):
        return f"To use it, give {use}"
    if len(values) == 1:
        return f"To use it, give {use} --weight {shlex.quote(f'{values[0]}={_URGENT}')}"

    def ranked(rising: Sequence[str]) -> str:
        steps = [shlex.quote(f"{value}={n}") for n, value in enumerate(rising, 1)]
        return " ".join(f"--weight {step}" for step in steps[::-1][:_MOST_SHOWN])

    return (
        f"If {shown(values[0])} is the most urgent, give {use} {ranked(values[::-1])}; "
        f"if {shown(values[-1])} is, give {use} {ranked(values)}"
    )


def choose_weights(
    table: Table, rows: Sequence[Row], given: Mapping[str, int], account: Account
) -> dict[str, int]:
    """By value of the `weight` column; empty if it holds the weights themselves."""
    header = table.header
    if given and "weight" not in header.chosen:
        unused = table.unused(header.columns)
        fitting = [c for c in unused if looks_like_priority(c, _values(rows, c))]
        if not fitting and "weight" not in table.columns:
            raise UserError(
                f"{table.path}: name the column of priorities with --column weight=NAME"
            )
        table.use("weight", fitting[:1] or table.columns["weight"])
    elif "weight" not in header.chosen or "weight" not in table.columns:
        return {}
    column = table.columns["weight"][0]
    values = sorted(_values(rows, column) - {""})
    if not given and _holds_weights(table, column, values, account):
        return {}
    weights = {}
    for value in values:
        named = (weight for text, weight in given.items() if matches(text, value))
        if weight := next(named, None) or _word_weight(value):
            weights[value] = weight
    rest = [value for value in values if value not in weights]
    if rest and not given:
        doubt = f"column {column} has {quoted(rest)}, whose urgency is not known"
        if max(weights.values(), default=0) <= _WORDS["normal"]:
            advice = priority_advice(table, column, values)
            raise UserError(safe(f"{table.path}: {doubt}. {advice}"))
        account.warn(f"{doubt}. To say it, give --weight {shlex.quote(f'{rest[0]}=N')}")
    pairs = [f"{shown(v)} {w}" for v, w in sorted(weights.items(), key=lambda pair: -pair[1])]
    if rest:
        pairs.append(f"{quoted(rest, 3)} 1")
    if pairs:
        account.note(f"Weights for column {column}: {listed(pairs)}. See --weight.")
    return weights | dict.fromkeys(rest, 1)


def _holds_weights(table: Table, column: Column, values: Sequence[str], account: Account) -> bool:
    """Whether its values are numbers to be taken as they are."""
    numbers = [any_number(value) for value in values]
    if not looks_like_priority(column, ()):
        # A stray word among weights is a bad row.
        return sum(number is not None for number in numbers) * 2 > len(numbers) or not values
    if not all(number is not None and number >= 1 for number in numbers):
        return False
    if len(values) > 1:
        advice = priority_advice(table, column, values)
        account.warn(f"in column {column} the greater number counts as more urgent. {advice}")
    return True


def _values(rows: Sequence[Row], column: Column) -> set[str]:
    return {as_text(row.at(column.index)) for row in rows}
