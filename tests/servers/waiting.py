"""Polling, so that no test sleeps and hopes."""

import time


def wait_until(condition, what="the condition", timeout=90):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout} s for {what}")
        time.sleep(0.05)
    return value
