"""A fault at every numbered step of ingest, commit, publish and dispatch breaks no promise."""

import signal

import pytest

from retakt_worker.importing.plant_file import read_plant
from retakt_worker.service.pacing import next_job
from tests.integration.faults.hooks import STEPS
from tests.integration.worker.rig import event, order

pytestmark = pytest.mark.xdist_group("steps")
RIG = {"dispatch": True}


class Line:
    """One history for all these tests. Each takes over the worker that the last one left."""

    def __init__(self, rig):
        self.rig, self.period, self.worker = rig, 0, rig.worker()

    def strike(self, when, step, action):
        """In a new period, send an order, a change and a bad record into the fault."""
        rig, self.period = self.rig, self.period + 1
        if self.worker.process.poll() is not None:
            self.worker = rig.worker()
        rig.clock(self.period)
        plant = read_plant(rig.files["shop"])
        # The fault is meant for the new revision, not for the last one as it is sent again.
        rig.wait_for(lambda status: next_job(plant, status) is None, "the last revision to be sent")
        rig.hooks.arm(when, step, action)
        name = f"O{self.period}"
        rig.send(
            order(name, 60, self.period + 3),
            event("modified", order_id=name, version=2, quantity=70),
        )
        rig.send_garbage()
        rig.hooks.wait()


@pytest.fixture(scope="module")
def line(shared_rig):
    return Line(shared_rig)


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("when", ["before", "after"])
def test_a_step_that_fails_or_whose_answer_is_lost_is_taken_again(line, when, step):
    line.strike(when, step, "error")

    assert line.rig.faults() == []
    assert line.rig.status().epoch == 1


# Each kill costs a worker's start, so not after the two steps of dispatch that send nothing.
@pytest.mark.parametrize(
    "step", [s for s in STEPS if s not in ("dispatch-1-read", "dispatch-3-note")]
)
def test_the_next_worker_goes_on_from_one_that_was_killed_after(line, step):
    line.strike("after", step, "kill")
    assert line.worker.process.wait(30) == -signal.SIGKILL

    line.worker = line.rig.worker()

    assert line.rig.faults() == []
    assert line.rig.status().epoch == 1
