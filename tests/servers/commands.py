"""`retakt` as a user runs it: a process, with its connections in the environment."""

import http.client
import json
import subprocess
import sys
from dataclasses import dataclass

from retakt_worker.cli.connections import child_environment
from retakt_worker.demo.processes import LOOPBACK, Child
from tests.servers.ports import reserve_port

RETAKT = [sys.executable, "-m", "retakt_worker"]


@dataclass(frozen=True)
class Worker(Child):
    port: int

    @property
    def url(self):
        return f"http://{LOOPBACK}:{self.port}"

    def get(self, path):
        """(status, text), or (None, "") if nothing answers."""
        connection = http.client.HTTPConnection(LOOPBACK, self.port, timeout=10)
        try:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read().decode()
        except (OSError, http.client.HTTPException):
            return None, ""
        finally:
            connection.close()

    def wait_ready(self):
        self.wait_until(lambda: self.get("/readyz")[0] == 200, timeout=120)


class Retakt:
    """Every method takes `env`, variables to add, and `kafka` and `redis`, other settings."""

    def __init__(self, processes, kafka, redis):
        self._processes, self.kafka, self.redis = processes, kafka, redis

    def run(self, *arguments, check=True, timeout=180, **connections):
        result = subprocess.run(
            [*RETAKT, *map(str, arguments)],
            env=self._environment(**connections),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=timeout,
        )
        assert not check or result.returncode == 0, result.stderr
        return result

    def start(self, *arguments, program=RETAKT, **connections):
        """A Child that runs until it is stopped or the test ends."""
        return self._processes.start(
            f"retakt {arguments[0]}", [*program, *arguments], self._environment(**connections)
        )

    def worker(self, *arguments, clock="manual", wait=True, **options):
        port = reserve_port()
        child = self.start(
            "worker", *arguments, "--clock", clock, "--http", f"{LOOPBACK}:{port}", **options
        )
        worker = Worker(child.name, child.process, child.log_file, port)
        if wait:
            worker.wait_ready()
        return worker

    def status(self, plant, **connections):
        return json.loads(self.run("status", plant, "--json", **connections).stdout)

    def _environment(self, env=None, kafka=None, redis=None):
        return child_environment(kafka or self.kafka, redis or self.redis) | (env or {})
