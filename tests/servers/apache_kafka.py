"""Apache Kafka from Maven: one JVM as broker and controller (KRaft), and the console tools."""

import asyncio
import fcntl
import functools
import hashlib
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from retakt_worker.demo.processes import LOOPBACK, listening
from retakt_worker.stream.kafka_connection import KafkaSettings, KafkaUnreachable
from tests.servers.ports import reserve_port

POM = Path(__file__).with_name("pom.xml")
VERSION = re.search(r"<kafka.version>(.*?)<", POM.read_text())[1]
JARS = POM.parents[2] / ".cache" / f"kafka-{hashlib.sha256(POM.read_bytes()).hexdigest()[:8]}"
JVM = [
    "-Xmx512m",
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Djava.net.preferIPv4Stack=true",
    "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
]
SETTINGS = {
    "auto.create.topics.enable": "false",
    "group.initial.rebalance.delay.ms": 0,
    "group.min.session.timeout.ms": 1000,
    "offsets.topic.num.partitions": 1,
    "offsets.topic.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    "transaction.state.log.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "log.cleaner.dedupe.buffer.size": 2**21,
    "log.index.size.max.bytes": 2**18,
    # A broker that was killed may register again as soon as its old session has lapsed.
    "broker.heartbeat.interval.ms": 500,
    "broker.session.timeout.ms": 4000,
}


@functools.cache
def why_unavailable():
    """Fetch the jars if need be. Returns None if Kafka can run here, else the reason."""
    if not shutil.which("java"):
        return "Java is not installed"
    probe = subprocess.run(["java", "-version"], capture_output=True, text=True)
    version = re.search(r'version "(\d+)', probe.stderr)
    if not version or int(version[1]) < 17:
        return "Kafka needs Java 17 or later"
    JARS.parent.mkdir(exist_ok=True)
    with JARS.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        return None if JARS.exists() else _fetch()


def _fetch():
    if not shutil.which("mvn"):
        return "Maven is not installed"
    partial = JARS.with_suffix(".partial")
    goal = ["dependency:copy-dependencies", f"-DoutputDirectory={partial}"]
    maven = subprocess.run(["mvn", "-q", "-B", "-f", POM, *goal], capture_output=True, text=True)
    if maven.returncode:
        return f"Maven could not fetch Kafka: {maven.stdout[:500]}"
    partial.rename(JARS)
    return None


def java(main_class, *arguments):
    return ["java", *JVM, "-cp", f"{JARS}/*", main_class, *map(str, arguments)]


class ApacheKafka:
    """A broker that keeps its address and its data when it is stopped or killed and started.

    `listeners` adds to the plain one: {name: security protocol}. Their addresses are in `ports`.
    """

    def __init__(self, processes, listeners=None, settings=None, format_arguments=()):
        self._processes = processes
        protocols = {"PLAINTEXT": "PLAINTEXT", "CONTROLLER": "PLAINTEXT", **(listeners or {})}
        self.ports = {name: reserve_port() for name in protocols}
        self.hosts = f"{LOOPBACK}:{self.ports['PLAINTEXT']}"
        folder = Path(tempfile.mkdtemp(dir=processes.folder))
        urls = ",".join(f"{name}://{LOOPBACK}:{port}" for name, port in self.ports.items())
        properties = SETTINGS | {
            "node.id": 1,
            "process.roles": "broker,controller",
            "log.dirs": folder / "data",
            "listeners": urls,
            "listener.security.protocol.map": ",".join(f"{n}:{p}" for n, p in protocols.items()),
            "inter.broker.listener.name": "PLAINTEXT",
            "controller.listener.names": "CONTROLLER",
            "controller.quorum.voters": f"1@{LOOPBACK}:{self.ports['CONTROLLER']}",
            **(settings or {}),
        }
        self._config = folder / "server.properties"
        self._config.write_text("".join(f"{key}={value}\n" for key, value in properties.items()))
        arguments = ["format", "-t", "cmV0YWt0LXRlc3Qta2Fma2E", "-c", self._config]
        subprocess.run(
            java("kafka.tools.StorageTool", *arguments, *format_arguments),
            check=True,
            stdout=subprocess.DEVNULL,
        )
        self.start()

    def start(self):
        self.child = self._processes.start("Kafka", java("kafka.Kafka", self._config))
        self.child.wait_until(self._answers, timeout=180)

    def stop(self):
        self.child.stop(grace=60)

    def kill(self):
        self.child.kill()

    def _answers(self):
        if not all(map(listening, self.ports.values())):
            return False
        try:
            asyncio.run(KafkaSettings(self.hosts).probe())
        except KafkaUnreachable:
            return False
        return True


if __name__ == "__main__":
    raise SystemExit(why_unavailable())  # fetches the jars, or says why it cannot
