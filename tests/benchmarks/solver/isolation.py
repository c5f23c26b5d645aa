"""A fresh process for each contender: its memory is its own, and OR-Tools never meets highspy."""

import io
import os
import pickle
import resource
import subprocess
import sys
import tarfile
import tempfile
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[3]
RELEASE = "4a19dde"
_PACKAGES = "schemas", "solver", "worker"


def isolated(function, *arguments, release=False):
    """Call "module.function" of this package, on this code or on the first release's."""
    paths = [(checked_out_release() if release else ROOT) / package for package in _PACKAGES]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))}
    with tempfile.TemporaryDirectory() as scratch:
        exchange = Path(scratch, "call.pickle")
        exchange.write_bytes(pickle.dumps((function, arguments)))
        command = [sys.executable, "-m", __name__, exchange]
        subprocess.run(command, cwd=ROOT, env=environment, stdout=sys.stderr, check=True)
        return pickle.loads(exchange.read_bytes())


def checked_out_release():
    folder = ROOT / ".cache" / f"release-{RELEASE}"
    if not folder.exists():
        command = ["git", "-C", ROOT, "archive", RELEASE, *_PACKAGES]
        archive = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder.with_suffix(".partial"), filter="data")
        folder.with_suffix(".partial").rename(folder)
    return folder


def peak_mebibytes():
    if sys.platform == "linux":  # There, ru_maxrss starts at the parent's.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _answer(exchange):
    function, arguments = pickle.loads(exchange.read_bytes())
    module, name = function.split(".")
    result = getattr(import_module(f"{__package__}.{module}"), name)(*arguments)
    exchange.write_bytes(pickle.dumps(result))


if __name__ == "__main__":
    _answer(Path(sys.argv[1]))
