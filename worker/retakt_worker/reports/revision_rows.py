"""One line of figures for each revision."""

from retakt_worker.planning.revision import Revision, moved
from retakt_worker.reports.proof_text import short_result

COLUMNS = (
    "revision",
    "effective",
    "open",
    "late",
    "moved",
    "unplanned",
    "earliness",
    "horizon end",
    "peak inventory",
    "seconds",
    "result",
)
_WIDTHS = [max(len(name), 10 if name == "effective" else 6) for name in COLUMNS]


def peak_inventory(revision: Revision) -> int:
    totals = (product.total for product in revision.inventory.products)
    return max(map(sum, zip(*totals, strict=True)), default=0)


def row(revision: Revision) -> str:
    schedule = revision.schedule
    return _line(
        schedule.revision,
        schedule.effective_from,
        len(schedule.orders),
        schedule.late,
        moved(schedule),
        len(schedule.unplanned),
        schedule.max_earliness,
        schedule.horizon_end,
        peak_inventory(revision),
        f"{schedule.solve.seconds:.2f}",
        short_result(schedule),
    )


def header() -> str:
    return _line(*COLUMNS)


def _line(*cells: object) -> str:
    """Widths are fixed, so that each line can be printed as soon as it is solved."""
    texts = [f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells]
    aligned = (text.rjust(width) for text, width in zip(texts[:-1], _WIDTHS, strict=False))
    return "  ".join([*aligned, texts[-1]])
