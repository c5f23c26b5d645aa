"""A seeded stream of events for the chaos test, and the periods that pass meanwhile."""

import contextlib
import random
import time

from retakt_worker.store.redis_connection import REDIS_ERRORS
from tests.integration.worker.rig import event, order

PLANTS = ("north", "south")
PERIOD_SECONDS = 4
LONGEST_PERIOD_SECONDS = 16
"""Of one with no new revision. On a busy machine, short ones would refuse every commit."""


class Traffic:
    def __init__(self, rig, seed):
        self.rig, self.rng = rig, random.Random(seed)
        self.period, self.versions, self.began, self.latest = 0, {}, 0, None

    def go_on(self, seconds, until=lambda: False, events=True, periods=True):
        """Send events and let periods pass. Returns whether the condition was met."""
        end = time.monotonic() + seconds
        while not until():
            if time.monotonic() > end:
                return False
            if events:
                self.send()
            if periods and self.period_is_over():
                self.begin_period()
            time.sleep(0.1)
        return True

    def period_is_over(self):
        planned = self.latest_revisions() != self.latest
        return time.monotonic() - self.began > (
            PERIOD_SECONDS if planned else LONGEST_PERIOD_SECONDS
        )

    def latest_revisions(self):
        schedules = self.rig.subscriber.schedules[-50:]
        return {data["plant"]: (data["epoch"], data["revision"]) for data in schedules}

    def begin_period(self):
        with contextlib.suppress(*REDIS_ERRORS):
            for plant in PLANTS:
                self.rig.jump(self.period + 1, plant)
            self.period += 1
            self.began, self.latest = time.monotonic(), self.latest_revisions()

    def send(self):
        rng, kind = self.rng, self.rng.random()
        recent = list(self.versions)[-40:]
        if kind < 0.1:
            self.rig.send_garbage()
        elif kind < 0.7 or not recent:
            plant, name = rng.choice(PLANTS), f"O{len(self.rig.history.events)}"
            self.versions[plant, name] = 1
            self.rig.send(order(name, 1, self.period + rng.randint(2, 8), plant))
        else:
            plant, name = key = rng.choice(recent)
            version = self.versions[key] = self.versions[key] + 1
            about = {"order_id": name, "version": version}
            if kind < 0.9:
                self.rig.send(event("modified", plant, **about, quantity=version))
            else:
                self.rig.send(event("cancelled", plant, **about))
                del self.versions[key]
