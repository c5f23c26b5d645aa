"""A private Redis with an append-only file: Redis itself if it is installed, else Valkey."""

import tempfile
from pathlib import Path

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from retakt_worker.demo.processes import LOOPBACK
from retakt_worker.demo.servers import store_binary
from tests.servers.ports import reserve_port


class RedisServer:
    """It keeps its port and `folder` when it is stopped or killed and started again.

    `lines` go into its configuration file. `client_options` are what `client` needs to get in.
    """

    def __init__(self, processes, *lines, port=None, sentinel=False, **client_options):
        self._processes = processes
        self.port = port or reserve_port()
        self.url = f"redis://{LOOPBACK}:{self.port}"
        self.folder = Path(tempfile.mkdtemp(dir=processes.folder))
        config = self.folder / "redis.conf"
        storage = [] if sentinel else ["appendonly yes", "appendfsync everysec", 'save ""']
        common = [f"bind {LOOPBACK}", f"port {self.port}", f'dir "{self.folder}"']
        config.write_text("\n".join([*common, *storage, *lines, ""]))
        binary = store_binary()
        self._command = [binary, config, *(["--sentinel"] if sentinel else [])]
        self.client = redis.Redis(
            LOOPBACK,
            self.port,
            protocol=2,
            decode_responses=True,
            retry=Retry(NoBackoff(), 0),
            **client_options,
        )
        self.start()

    def start(self, *arguments):
        """`arguments` override the configuration, as in `start("--appendonly", "no")`."""
        self.child = self._processes.start("Redis", [*self._command, *arguments])
        self.child.wait_until(self._answers)

    def stop(self):
        self.child.stop()

    def kill(self):
        self.child.kill()

    def _answers(self):
        try:
            return self.client.ping()
        except (redis.ConnectionError, redis.TimeoutError):
            return False
