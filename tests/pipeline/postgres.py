"""A PostgreSQL server that logs its changes for Debezium."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg

from retakt_worker.demo.processes import LOOPBACK
from tests.servers.ports import reserve_port


def _program(name):
    """Debian keeps the server's programs off the PATH."""
    found = shutil.which(name) or max(
        Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None
    )
    assert found, "the pipeline needs PostgreSQL's server"
    # It refuses to run as root.
    unprivileged = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]
    return [*unprivileged, found] if os.geteuid() == 0 else [found]


class Postgres:
    def __init__(self, processes, stack):
        self.port = reserve_port()
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="retakt-postgres-"))
        if os.geteuid() == 0:
            shutil.chown(folder, "nobody")
        initdb = [*_program("initdb"), "-D", folder, "-A", "trust", "-U", "postgres", "-E", "UTF8"]
        subprocess.run(initdb, check=True, cwd=folder, stdout=subprocess.DEVNULL)
        settings = ["-h", LOOPBACK, "-p", self.port, "-k", "", "-c", "wal_level=logical", "-F"]
        settings += ["-c", "max_replication_slots=50"]  # Each test leaves one.
        child = processes.start("PostgreSQL", [*_program("postgres"), "-D", folder, *settings])
        stack.callback(child.stop, grace=5)
        child.wait_until(lambda: "ready to accept connections" in child.log)

    def connect(self, database):
        return psycopg.connect(
            host=LOOPBACK, port=self.port, user="postgres", dbname=database, autocommit=True
        )

    def create(self, database):
        with self.connect("postgres") as connection:
            connection.execute(f"CREATE DATABASE {database}")
        return self.connect(database)
