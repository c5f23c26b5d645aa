import contextlib
import functools

import pytest

from tests.integration.worker.rig import open_rig


def _open(broker, **options):
    if not broker.real:
        pytest.skip("needs real Kafka: Docker, or Java 17 and Maven")
    return open_rig(broker.hosts, **options)


@pytest.fixture
def rig(broker, request):
    """Its workers' logs are shown only if the test fails, even under -s."""
    show = functools.partial(request.node.add_report_section, "teardown", "worker")
    with _open(broker, show=show) as rig:
        yield rig


@pytest.fixture
def rig_on(broker, request):
    """`rig_on(Cluster)` is a rig on that kind of Redis. It takes the other options of `Rig`."""
    show = functools.partial(request.node.add_report_section, "teardown", "worker")
    with contextlib.ExitStack() as stack:
        yield lambda store=None, **options: stack.enter_context(
            _open(broker, show=show, store=store, **options)
        )


@pytest.fixture(scope="module")
def shared_rig(broker, request):
    """For tests that can share a worker, whose start takes seconds. A module may set `RIG`."""
    with _open(broker, **getattr(request.module, "RIG", {})) as rig:
        yield rig
