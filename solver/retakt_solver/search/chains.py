"""One ejection chain (Glover, 1996): a job forces its way in, and each victim does so in turn.

Prices are in moves. A job's price is what it has lately cost to place it again, so the chains
learn to evict the jobs that have somewhere to go.
"""

import math
import random
from collections.abc import Iterable

from retakt_solver.search.eviction import Eviction, Evictor
from retakt_solver.search.ledger import Ledger
from retakt_solver.search.parts import Job

MOST_LINKS = 100
MOST_STARTS = 12
SLACK = 4
"""By how many moves a chain may be over its limit, in the hope that others can then go home."""
BASE_PRICE = 1.0
LEARNING = 0.2
NOISE = 1.0
JUST_PLACED = 2
"""The surcharge that keeps a chain from going round in a circle."""


class Chains:
    def __init__(self, ledger: Ledger, draw: random.Random) -> None:
        self._ledger, self._layout, self._costs = ledger, ledger.layout, ledger.costs
        self._draw = draw
        self.evictor = Evictor(ledger.layout, draw)
        self.move = self._costs.move or self._costs.period / 4
        """The cost that counts as a price of 1."""
        self._trouble = {job: BASE_PRICE + 2 * min(job.size, 3) for job in self._layout.runs}
        self._reprice(self._layout.runs)

    def attempt(self, job: Job, eviction: Eviction, others: Iterable[Job], limit: float) -> bool:
        """Finish a chain that starts with a lifted job's eviction, placing `others` again too.

        It stands if the late weight falls, or stays with objective 3 within `limit`.
        """
        ledger = self._ledger
        allowance, waiting = ledger.late_weight, list[Job]()
        self._apply(job, eviction, waiting, surcharge=1000)
        for other in others:
            if other not in ledger.before:
                ledger.lift(other)
                waiting.append(other)
        self._homecomings()
        for _ in range(MOST_LINKS):
            waiting.sort(key=lambda job: job.size)
            if not waiting or not self._link(waiting, allowance, limit):
                break
        if not waiting:
            self._homecomings()
        stands = not waiting and (ledger.late_weight, ledger.upset) <= (allowance, limit)
        if not stands:
            ledger.undo()
        self._reprice(ledger.before)
        return stands

    def _link(self, waiting: list[Job], allowance: int, limit: float) -> bool:
        """Place the last waiting job, unless that costs too much."""
        ledger, job = self._ledger, waiting[-1]
        eviction, price = self._cheapest(job, ledger.end(job, allowance))
        if eviction is None:
            return False
        unavoidable = bool(job.home) + self._delay(job, max(ledger.before[job]))
        seen = BASE_PRICE + max(0, price - unavoidable)
        self._trouble[job] += LEARNING * (seen - self._trouble[job])
        if ledger.upset + (price - SLACK) * self.move > limit:
            return False
        self._apply(waiting.pop(), eviction, waiting, JUST_PLACED)
        return True

    def _cheapest(self, job: Job, end: int) -> tuple[Eviction | None, float]:
        costs, evictor, draw = self._costs, self.evictor, self._draw
        best, price, away = None, math.inf, bool(job.home)
        if free := costs.best_fit(self._layout, job, end):
            best, price = Eviction(free, [], 0), costs.upset(job, free) / self.move
            end = max(job.due, *free)
        starts = range(job.release, end + 1)
        evictor.work += 10 + len(starts) // (8 if job.whole else 1)
        if price <= away:
            return best, price
        noisy, was = price, min(self._ledger.before[job])
        for start in draw.sample(starts, min(len(starts), MOST_STARTS)):
            noise = NOISE * draw.random() + (start == was)
            own = self._delay(job, start + int(job.size)) + (away and start not in (job.home or ()))
            if own + noise < noisy and (
                found := evictor.force(job, start, end, noisy - own - noise)
            ):
                total = costs.upset(job, found.runs) / self.move + found.price
                if total + noise < noisy:
                    best, price, noisy = found, total, total + noise
        return best, price

    def _delay(self, job: Job, end: int) -> float:
        return (end - job.due) * job.weight * self._costs.period / self.move if end > job.due else 0

    def _apply(self, job: Job, eviction: Eviction, waiting: list[Job], surcharge: float) -> None:
        for victim in eviction.victims:
            self._ledger.lift(victim)
        waiting += eviction.victims
        self._ledger.place(job, eviction.runs)
        self.evictor.set_price(job, self._trouble[job] + (eviction.runs == job.home) + surcharge)
        self.evictor.work += 20 * len(eviction.victims)

    def _homecomings(self) -> None:
        """Send moved jobs back to the room that this chain has made."""
        ledger, layout = self._ledger, self._layout
        periods = list({period: None for runs in ledger.before.values() for period in runs})
        while periods:
            for job in list(ledger.strays[periods.pop()]):
                self.evictor.work += 2
                home = job.home
                if not home or not layout.holds(job, home):
                    continue
                cheaper = job in ledger.late and self._costs.upset(job, home) < ledger.upsets[job]
                if cheaper or max(home) <= job.due:
                    periods += ledger.lift(job)
                    ledger.place(job, home)
                    self._reprice([job])

    def _reprice(self, jobs: Iterable[Job]) -> None:
        runs, evictor = self._layout.runs, self.evictor
        for job in jobs:
            evictor.set_price(job, self._trouble[job] + (runs[job] == job.home))
