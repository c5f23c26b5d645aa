"""What deploy/ says of the worker is true of the real one. The addresses become loopback ones."""

import re
import urllib.request
from pathlib import Path

import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from retakt_worker.cli import worker_command
from retakt_worker.demo.processes import LOOPBACK
from tests.servers.commands import Worker
from tests.servers.ports import reserve_port
from tests.servers.waiting import wait_until

DEPLOY = Path(__file__).parents[3] / "deploy"
TOKEN = "0123456789abcdef"


def load(name):
    return yaml.safe_load((DEPLOY / name).read_text())


def start(retakt, arguments, mount, folder, env):
    port = reserve_port()
    local = [word.replace("0.0.0.0:8080", f"{LOOPBACK}:{port}") for word in arguments]
    child = retakt.start(*mounted(local, mount, folder), env=env)
    worker = Worker(child.name, child.process, child.log_file, port)
    worker.wait_ready()
    return worker


def mounted(arguments, mount, folder):
    return [re.sub(f"^{mount}/", lambda _: f"{folder}/", word) for word in arguments]


def labels_by_metric(worker):
    request = urllib.request.Request(f"{worker.url}/metrics")
    request.add_header("Authorization", f"Bearer {TOKEN}")
    with urllib.request.urlopen(request, timeout=60) as response:
        families = text_string_to_metric_families(response.read().decode())
    return {sample.name: set(sample.labels) for family in families for sample in family.samples}


def test_compose_plans_the_example_and_every_alert_has_its_metrics(retakt, subscriber):
    services = load("compose.yaml")["services"]
    source, mount, _ = services["worker"]["volumes"][0].split(":")
    folder = DEPLOY / source
    worker = start(
        retakt, services["worker"]["command"], mount, folder, {"RETAKT_HTTP_TOKEN": TOKEN}
    )
    retakt.run(*mounted(services["orders"]["command"], mount, folder))

    assert subscriber.wait_for_revision(1, timeout=180)["orders"]
    wait_until(lambda: "retakt_consumer_lag" in labels_by_metric(worker), "the lag to be measured")
    metrics = labels_by_metric(worker)
    for rule in load("prometheus/alerts.yml")["groups"][0]["rules"]:
        grouped = re.search(r"by \((.*?)\)", rule["expr"])
        for name in re.findall(r"retakt_\w+", rule["expr"]):
            assert metrics[name] >= set(grouped[1].split(", ") if grouped else ()), rule["alert"]


def test_the_kubernetes_probes_need_no_token_and_the_metrics_do(retakt, tmp_path):
    [container] = load("kubernetes/deployment.yaml")["spec"]["template"]["spec"]["containers"]
    (tmp_path / "token").write_text(f"{TOKEN}\n")
    env = {"RETAKT_HTTP_TOKEN_FILE": str(tmp_path / "token")}

    worker = start(retakt, container["args"], "/etc/retakt", DEPLOY / "kubernetes", env)

    for probe in ("startupProbe", "livenessProbe", "readinessProbe"):
        wait_until(lambda probe=probe: worker.get(container[probe]["httpGet"]["path"])[0] == 200)
    assert worker.get("/metrics")[0] == 401
    assert "retakt_dependency_up" in labels_by_metric(worker)


@pytest.mark.parametrize("name", ["compose.yaml", "kubernetes/kustomization.yaml"])
def test_every_variable_is_one_that_the_worker_reads(name):
    secrets = ["RETAKT_KAFKA_PASSWORD", "RETAKT_REDIS_PASSWORD", "RETAKT_HTTP_TOKEN"]
    known = {getattr(option, "envvar", None) for option in worker_command.command.params}
    known |= {*secrets, *(f"{secret}_FILE" for secret in secrets)}
    used = set(re.findall(r"RETAKT_\w+", (DEPLOY / name).read_text()))
    assert {"RETAKT_KAFKA", "RETAKT_REDIS"} <= used <= known
