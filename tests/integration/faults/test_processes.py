"""Workers and their solver children are killed, stopped and frozen."""

import contextlib
import signal

import psutil

from tests.integration.worker.rig import day, order, runs
from tests.servers.waiting import wait_until


def solver_of(worker):
    [child] = psutil.Process(worker.process.pid).children()
    return child


def has_ended(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_a_killed_solver_is_replaced_and_ingest_goes_on_meanwhile_and_none_outlives_its_worker(rig):
    worker = rig.worker()
    solver_of(worker).suspend()
    rig.send(order("A"))
    rig.wait_for(lambda status: status.leased, "the solve to begin")

    rig.send(order("B"))
    assert rig.stored().revision == 0
    solver_of(worker).kill()

    assert rig.faults() == []
    successor = solver_of(worker)
    worker.kill()
    assert wait_until(lambda: has_ended(successor), "the solver to end")


def test_sigterm_during_a_solve_ends_the_worker_cleanly_and_frees_the_plant(rig):
    worker = rig.worker(lease=300)
    solver = solver_of(worker)
    solver.suspend()
    rig.send(order("A"))
    rig.wait_for(lambda status: status.leased, "the solve to begin")

    assert worker.stop(grace=20) == 0

    assert "Traceback" not in worker.log
    assert has_ended(solver)
    assert rig.status().pending == 1
    rig.worker()  # It would wait five minutes for a lease or partitions that were not given up.
    assert rig.faults() == []


def test_a_worker_that_was_frozen_past_its_lease_can_neither_commit_nor_undo_anything(rig):
    workers = [rig.worker(wait=False) for _ in range(2)]
    for worker in workers:
        worker.wait_ready()

    def freeze_and_thaw(when, step):
        rig.hooks.arm(when, step, "freeze")
        rig.send(order(f"{step} A"))
        pid = rig.hooks.wait()
        [frozen] = [worker for worker in workers if worker.process.pid == pid]
        rig.send(order(f"{step} B"))
        revision = rig.settled()["revision"]
        frozen.process.send_signal(signal.SIGCONT)
        return frozen, revision

    frozen, revision = freeze_and_thaw("before", "commit-3-commit")
    wait_until(lambda: "refused: the lease was lost" in frozen.log, "the refusal")
    assert rig.status().revision == revision

    frozen, revision = freeze_and_thaw("before", "publish-2-send")
    wait_until(lambda: len(rig.subscriber.schedules) > revision, "the repeat")
    frozen.wait_ready()
    rig.send(*(order(f"later {number}", 1) for number in range(20)))
    assert rig.faults() == []
    assert rig.status().epoch == 1


def test_a_solve_that_ends_after_its_period_has_begun_is_done_again_for_the_next(rig):
    worker = rig.worker()
    rig.hooks.arm("after", "commit-2-solve", "hold")
    rig.send(order("A", due=1))
    rig.hooks.wait()

    rig.jump(1)
    rig.hooks.release()

    schedule = rig.settled()
    assert (schedule["revision"], schedule["late"], runs(schedule)) == (1, 1, {"A": {day(2): 10}})
    assert "A commit was refused" in worker.log


def test_after_three_periods_with_no_worker_their_work_counts_as_made(rig):
    worker = rig.worker()
    rig.send(order("A", 350, due=4))
    rig.settled()
    rig.hooks.arm("before", "commit-1-read", "kill")
    rig.send(order("stored", 20, due=1))
    rig.hooks.wait()
    worker.process.wait(30)
    rig.send(order("unread", 30, due=2))

    rig.jump(3)
    rig.worker()

    assert runs(rig.settled()) == {
        "A": {day(1): 100, day(2): 100, day(3): 100, day(4): 50},
        "stored": {day(4): 20},
        "unread": {day(4): 30},
    }
    assert rig.faults() == []
