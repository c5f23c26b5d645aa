"""The child's side: answer requests from standard input, and end when it closes."""

import gc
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
from retakt_solver.solve import in_effect, solve, warm_up
from retakt_worker.solver_process.sent_orders import Packed, SentOrders

Request = tuple[str, tuple[Any, ...], dict[str, Any], float]
"""A function of the solver, its arguments after the problem, and its `time.monotonic` deadline."""


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Pyomo and HiGHS write to standard output, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[tuple[Packed, Request]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(os.fdopen(0, "rb"), requests), daemon=True).start()

    def send(kind: str, value: object) -> None:
        try:
            pickle.dump((kind, value), answers)
            answers.flush()
        except BrokenPipeError:
            os._exit(0)

    functions: dict[str, Callable[..., object]] = {
        "solve": partial(solve, report=partial(send, "progress")),
        "in_effect": in_effect,
        "quote": quote,
        "explain": Explainer().explain,
    }
    warm_up()
    # Collections that walk a large book again and again would cost more than they free.
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
    send("ready", None)
    orders = SentOrders()
    while True:
        packed, (name, arguments, options, deadline) = requests.get()
        problem = orders.unpack(packed)
        del packed
        try:
            time_limit = max(0.0, deadline - time.monotonic())
            send("done", functions[name](problem, *arguments, time_limit=time_limit, **options))
        except Exception:
            send("failed", traceback.format_exc())
        # A search is full of cycles, which would otherwise add to the next one's memory.
        del problem
        gc.collect()


def _listen(source: BinaryIO, requests: "queue.SimpleQueue[tuple[Packed, Request]]") -> None:
    """The pipe closes however the parent ends. HiGHS releases the GIL, so this runs meanwhile."""
    try:
        while True:
            requests.put(pickle.load(source))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
