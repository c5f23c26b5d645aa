"""Quotes and explanations in words, for a terminal."""

from collections.abc import Iterator

from retakt_worker.planning.answers import OrderAnswer, QuoteAnswer
from retakt_worker.terminal import safe


def quote_text(answer: QuoteAnswer) -> str:
    return safe(_quote_sentence(answer))


def order_text(answer: OrderAnswer) -> str:
    return "\n".join(map(safe, _order_lines(answer)))


def _quote_sentence(answer: QuoteAnswer) -> str:
    order = f"{answer.quantity:,} of {answer.product}"
    if answer.reason:
        cut = "" if answer.exact else " Time ran out, so a longer --time-limit may find one."
        return f"No date for {order}. {answer.reason.text}{cut}"
    if answer.exact:
        return f"{answer.date} is the earliest due date for {order}."
    return f"{answer.date} is a safe due date for {order}. Time ran out: an earlier one may work."


def _order_lines(answer: OrderAnswer) -> Iterator[str]:
    finish = f", finishes {answer.finish}" if answer.finish else ""
    yield f"{answer.order_id} is {answer.status.replace('_', ' ')}: due {answer.due}{finish}."
    if answer.reason:
        yield f"  {answer.reason.text}"
    for remedy in answer.remedies:
        yield f"  Remedy: {remedy.text}"
    if answer.past_due:
        yield "  Its due date can no longer be met: agree a later one."
    elif not answer.complete:
        yield "  Time ran out; a longer --time-limit may find more remedies."
    elif answer.status == "late" and not answer.remedies:
        yield "  No overtime, earliness or policy that was tried rescues it: agree a later date."
