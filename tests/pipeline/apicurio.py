"""Apicurio Registry, which keeps its schemas in memory."""

from retakt_worker.demo.processes import LOOPBACK, listening
from tests.pipeline.jars import JARS
from tests.servers.apache_kafka import JVM
from tests.servers.ports import reserve_port


class Apicurio:
    def __init__(self, processes):
        port, [jar] = reserve_port(), (JARS / "registry").glob("*-runner.jar")
        address = [f"-Dquarkus.http.host={LOOPBACK}", f"-Dquarkus.http.port={port}"]
        child = processes.start("Apicurio", ["java", *JVM, *address, "-jar", jar])
        child.wait_until(lambda: listening(port), timeout=180)
        self.url = f"http://{LOOPBACK}:{port}/apis/ccompat/v6"
        converter = {
            "": "io.apicurio.registry.utils.converter.AvroConverter",
            ".apicurio.registry.url": f"http://{LOOPBACK}:{port}/apis/registry/v2",
            ".apicurio.registry.auto-register": True,
            ".apicurio.registry.as-confluent": True,
            ".apicurio.registry.use-id": "contentId",
            ".apicurio.registry.headers.enabled": False,
        }
        self.connector_settings = {"schema.name.adjustment.mode": "avro"} | {
            f"{side}.converter{name}": value
            for side in ("key", "value")
            for name, value in converter.items()
        }
