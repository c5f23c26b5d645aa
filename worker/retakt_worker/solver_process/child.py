"""The child's side: answer requests from standard input, and end when it closes."""

import os
import pickle
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable
from functools import partial
from typing import Any, BinaryIO

from retakt_solver.analysis.explanation import Explainer
from retakt_solver.analysis.quotation import quote
from retakt_solver.solve import solve, warm_up

Request = tuple[str, tuple[Any, ...], dict[str, Any], float]
"""A function of `retakt_solver`, its arguments, and its deadline on `time.monotonic`."""


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Pyomo and HiGHS write to standard output, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(os.fdopen(0, "rb"), requests), daemon=True).start()

    def send(kind: str, value: object) -> None:
        try:
            pickle.dump((kind, value), answers)
            answers.flush()
        except BrokenPipeError:
            os._exit(0)

    functions: dict[str, Callable[..., object]] = {
        "solve": partial(solve, report=partial(send, "progress")),
        "quote": quote,
        "explain": Explainer().explain,
    }
    warm_up()
    send("ready", None)
    while True:
        name, arguments, options, deadline = requests.get()
        try:
            time_limit = max(0.0, deadline - time.monotonic())
            send("done", functions[name](*arguments, time_limit=time_limit, **options))
        except Exception:
            send("failed", traceback.format_exc())


def _listen(source: BinaryIO, requests: "queue.SimpleQueue[Request]") -> None:
    """The pipe closes however the parent ends. HiGHS releases the GIL, so this runs meanwhile."""
    try:
        while True:
            requests.put(pickle.load(source))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
