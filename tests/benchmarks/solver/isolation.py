"""A fresh process for each contender: its memory is its own, and OR-Tools never meets highspy."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path


def isolated(function, *arguments):
    """Call "module.function" of this package. Returns its result and the peak memory in MiB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_call, function, arguments).result()


def _call(function, arguments):
    module, name = function.split(".")
    result = getattr(import_module(f"{__package__}.{module}"), name)(*arguments)
    return result, _peak_mebibytes()


def _peak_mebibytes():
    if sys.platform == "linux":  # There, ru_maxrss starts at the parent's.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
