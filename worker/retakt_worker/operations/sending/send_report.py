"""What `retakt send` tells the user about a file of orders."""

from collections.abc import Iterator

from retakt_worker.importing.orders.order_reader import OrderFile
from retakt_worker.operations.sending.differences import Differences
from retakt_worker.operations.sending.known import KnownOrders
from retakt_worker.terminal import counted, listed, safe


def refusal(file: OrderFile, cancel_missing: bool) -> str | None:
    if file.unsure_ids:
        return f"Ids must be the same in every export, so confirm them. {file.unsure_ids}"
    if cancel_missing and file.faults:
        return "--cancel-missing would cancel the orders of the bad rows: mend those first."
    if cancel_missing and not file.orders and not file.ended:
        return "The file has no rows, so --cancel-missing would cancel every order."
    return None


def warnings(file: OrderFile, known: KnownOrders, cancel_missing: bool) -> list[str]:
    found = []
    if file.remainders and known.hidden:
        found.append(
            "the quantities are what is left of each order, and what was sent before cannot be "
            "read. The worker subtracts what it has made, so too little may be planned: give "
            "--redis, or export whole quantities"
        )
    elif file.remainders:
        found.append(
            "the file has only open units, so where they fall the rest counts as delivered, even "
            "if the order was cut. To tell the two apart, export the whole quantities too"
        )
    if cancel_missing and known.confirmed_at is None:
        found.append(
            "no plan was found, so only orders whose events Kafka still holds can be cancelled. "
            "If a worker has planned this plant, give --redis"
        )
    return found


def sent(events: int, dry_run: bool) -> str:
    return f"{'Would send' if dry_run else 'Sent'} {counted(events, 'event')}."


def lines(found: Differences, dry_run: bool) -> Iterator[str]:
    yield sent(len(found.events), dry_run)
    groups = {
        "new": found.new,
        "changed": found.changed,
        "cancelled": found.cancelled,
        "as before, but repeated because the plan lacks them (finished, or on their way)": (
            found.repeated
        ),
        "kept open although closed or missing in the file (see --cancel-missing)": found.kept,
    }
    for what, names in groups.items():
        if names:
            # A dry run is for looking before cancelling, so it hides none of those.
            every = dry_run and what == "cancelled"
            yield safe(f"  {len(names):,} {what}: {listed(names, len(names) if every else 5)}")
    if found.unchanged:
        yield f"  {len(found.unchanged):,} unchanged"
