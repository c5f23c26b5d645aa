"""Kafka Connect from Maven, with Debezium's PostgreSQL source and JDBC sink."""

import json
import os
import urllib.error
import urllib.request

from retakt_worker.demo.processes import LOOPBACK
from tests.pipeline.jars import DEPLOY, JARS, fetch_jars
from tests.servers.apache_kafka import JVM
from tests.servers.ports import reserve_port


class KafkaConnect:
    def __init__(self, processes, hosts):
        fetch_jars()
        self._processes, self._url = processes, f"http://{LOOPBACK}:{reserve_port()}"
        self._config = processes.folder / "connect.properties"
        properties = {
            "bootstrap.servers": hosts,
            "listeners": self._url,
            "plugin.path": JARS / "plugins",
            "offset.storage.file.filename": processes.folder / "connect.offsets",
            # Rarely, so that a restart after a kill sends changes again.
            "offset.flush.interval.ms": 600_000,
        }
        own = "".join(f"{key}={value}\n" for key, value in properties.items())
        self._config.write_text((DEPLOY / "connect.properties").read_text() + own)  # The last wins.
        self._connectors = {}
        self._start()

    def add(self, name, config):
        self._connectors[name] = config
        self._request("PUT", f"/connectors/{name}/config", config)
        self.child.wait_until(lambda: self._runs(name), timeout=180)

    def remove(self, name):
        del self._connectors[name]
        self._request("DELETE", f"/connectors/{name}")

    def crash_and_restart(self):
        """With its connectors in files, as Compose starts it."""
        self.child.kill()
        files = {name: self._processes.folder / f"{name}.json" for name in self._connectors}
        for name, config in self._connectors.items():
            files[name].write_text(json.dumps({key: str(value) for key, value in config.items()}))
        self._start(*files.values())
        self.child.wait_until(lambda: all(map(self._runs, files)), timeout=180)

    def _start(self, *connectors):
        main = "org.apache.kafka.connect.cli.ConnectStandalone"
        command = ["java", *JVM, "-cp", f"{JARS}/libs/*", main, self._config, *connectors]
        environment = os.environ | {"ERP_PASSWORD": "unused"}
        self.child = self._processes.start("Kafka Connect", command, environment)
        self.child.wait_until(lambda: self._get("/health"), timeout=300)

    def _runs(self, name):
        """A connector says that it runs even when its task has failed."""
        tasks = (self._get(f"/connectors/{name}/status") or {}).get("tasks", [])
        assert not [task["trace"] for task in tasks if task["state"] == "FAILED"]
        return any(task["state"] == "RUNNING" for task in tasks)

    def _get(self, path):
        try:
            return self._request("GET", path)
        except (AssertionError, OSError):
            return None

    def _request(self, method, path, body=None):
        data, headers = body and json.dumps(body).encode(), {"Content-Type": "application/json"}
        request = urllib.request.Request(self._url + path, data, headers, method=method)
        try:
            with urllib.request.urlopen(request, timeout=120) as response:
                return json.loads(response.read() or "null")
        except urllib.error.HTTPError as error:
            raise AssertionError(error.read().decode()) from None
