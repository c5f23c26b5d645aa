"""Markdown, printed a row at a time so that a long run shows its results as they come."""

TOTALS = "Proven", "Seconds", "Slowest", "MiB", "Late weight", "Bound", "Moved"


def table(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|", flush=True)


def row(*cells):
    print("|", " | ".join(map(text, cells)), "|", flush=True)


def text(cell):
    if isinstance(cell, float):
        return f"{cell:,.0f}" if cell >= 100 else f"{cell:.3g}"
    if isinstance(cell, int):
        return f"{cell:,}"
    return "" if cell is None else cell


def total(results, figure):
    """The sum over the revisions, or None if one lacks the figure."""
    figures = [getattr(result, figure) for result in results]
    return None if None in figures else sum(figures)


def totals(results):
    return (
        f"{total(results, 'proven')} of {len(results)}",
        float(total(results, "seconds")),
        float(max(result.seconds for result in results)),
        round(max(result.mebibytes for result in results)),
        *(total(results, figure) for figure in ("late_weight", "bound", "moved")),
    )
