"""Markdown, printed a row at a time so that a long run shows its results as they come."""

ENTRY_COLUMNS = "Solver", "Proven", "Seconds", "Slowest", "MiB", "Late weight", "Bound", "Moved"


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


def entry_cells(solver, entry):
    """The figures are sums over the revisions. One that a revision lacks is left blank."""
    runs = entry.runs
    columns = zip(*((run.objective, run.bound, run.moved) for run in runs), strict=True)
    sums = [None if None in column else sum(column) for column in columns]
    seconds = text(entry.seconds)
    cpu_seconds = sum(run.cpu_seconds for run in runs)
    if 0 < cpu_seconds < 0.8 * entry.seconds:  # The machine was busy.
        seconds += f" (CPU {text(cpu_seconds)})"
    slowest = max(run.seconds for run in runs)
    return solver, proven(entry), seconds, slowest, round(entry.mebibytes), *sums


def proven(entry):
    return f"{entry.proven} of {len(entry.runs)}"


def times_faster(ours, theirs):
    """A rival that was cut off would have needed longer."""
    at_least = "" if theirs.all_proven else "at least "
    return f"{at_least}{text(theirs.seconds / ours.seconds)} times"
