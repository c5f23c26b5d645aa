"""What holds for a whole run: one shared broker, a clean environment, and no skips if strict."""

import contextlib
import os
from collections import Counter
from dataclasses import astuple
from pathlib import Path

import pytest

from retakt_solver.solve import warm_up
from tests.servers.broker import Broker, shared_broker

STRICT = os.environ.get("RETAKT_TEST_STRICT", "") not in ("", "0")
BROKER = pytest.StashKey[Broker]()
UNIT = Path(__file__).resolve().with_name("unit")


def pytest_configure():
    # A developer's own RETAKT_KAFKA or RETAKT_REDIS must never become a test's target.
    for name in list(os.environ):
        if name.startswith("RETAKT_") and not name.startswith("RETAKT_TEST_"):
            del os.environ[name]


def pytest_sessionstart(session):
    # Compiled once, here, or every process that a test starts would compile the search itself.
    if not hasattr(session.config, "workerinput"):
        warm_up()


def _broker(config):
    if BROKER not in config.stash:
        stack = contextlib.ExitStack()
        config.add_cleanup(stack.close)
        config.stash[BROKER] = stack.enter_context(shared_broker())
    if STRICT and not config.stash[BROKER].real:
        pytest.exit("RETAKT_TEST_STRICT needs real Kafka: Docker, or Java 17 and Maven", 1)
    return config.stash[BROKER]


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node):
    if not all(Path(path).resolve().is_relative_to(UNIT) for path in node.config.args):
        node.workerinput["broker"] = astuple(_broker(node.config))


@pytest.fixture(scope="session")
def broker(pytestconfig):
    """The run's broker: `hosts`, and `real` unless it is the embedded one."""
    if hasattr(pytestconfig, "workerinput"):
        return Broker(*pytestconfig.workerinput["broker"])
    return _broker(pytestconfig)


def pytest_terminal_summary(terminalreporter, config):
    reasons = Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", ()))
    for reason, count in reasons.most_common():
        terminalreporter.write_line(f"{count} skipped: {reason.removeprefix('Skipped: ')}")
    if BROKER in config.stash:
        terminalreporter.write_line(f"Kafka was {config.stash[BROKER]}")


def _refuse_skip(report):
    if STRICT and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"RETAKT_TEST_STRICT allows no skip. {report.longrepr[2]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _refuse_skip((yield))
