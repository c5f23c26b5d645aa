"""The Prometheus metrics. docs/operations.md lists them."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import timedelta

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client import generate_latest as render
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from retakt_worker.planning.calendar import Calendar
from retakt_worker.service.health import DEPENDENCIES, Health
from retakt_worker.service.member import Member
from retakt_worker.store.status import Status, from_ms

_SOLVE_BUCKETS = (0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120)


def plan_delay(member: Member, status: Status) -> float:
    """For how long a re-solve has been due. The oldest event's age would not do in period mode."""
    due, settings = status.due(member.plant), member.plant.debounce
    if due is None or due.wait:
        return 0.0
    waited = status.seconds_since("oldest_at")
    delays = [0.0]
    if settings.mode == "quiet":
        quiet = status.seconds_since("newest_at")
        delays += [quiet - settings.quiet_seconds, waited - settings.max_wait_seconds]
    if status.clock:
        calendar = Calendar(member.plant)
        cutoff = calendar.cutoff(calendar.period_at(from_ms(status.meta["oldest"])))
        delays.append(min(waited, (status.clock - cutoff) / timedelta(seconds=1)))
    return max(delays)


def _latest(field: str) -> Callable[[Member, Status], float]:
    return lambda _, status: getattr(status.summary, field, 0)


_PLANT_GAUGES: dict[str, tuple[str, Callable[[Member, Status], float]]] = {
    "epoch": ("Rises after a rollback or a failover.", lambda _, s: s.epoch),
    "revision": ("The latest revision.", lambda _, s: s.revision),
    "pending_events": ("Stored events not yet in a published revision.", lambda _, s: s.pending),
    "oldest_unplanned_event_age_seconds": (
        "Since the oldest unplanned event was stored.",
        lambda _, s: s.seconds_since("oldest_at"),
    ),
    "plan_delay_seconds": ("For how long a re-solve has been due.", plan_delay),
    "plan_failures": ("Re-solves that failed in a row.", lambda _, s: s.number("failures")),
    "inbox_bytes": ("Of events not yet merged.", lambda _, s: s.number("inbox_bytes")),
    "outbox_messages": ("Committed but not yet published.", lambda _, s: s.outbox),
    "dispatch_delay_seconds": (
        "For how long the dispatch topic has lagged behind the plan.",
        lambda member, _: time.monotonic() - at if (at := member.dispatched_at) else 0,
    ),
    "queued_rows": ("Changes of rows not yet joined.", lambda _, s: s.number("queued_rows")),
    "waiting_rows": ("They lack a joined row.", lambda _, s: s.number("waiting_rows")),
    "unreadable_rows": ("They are dead letters.", lambda _, s: s.number("unreadable_rows")),
    "duplicate_rows": ("Another row has their order_id.", lambda _, s: s.number("duplicate_rows")),
    "plant_halted": ("1 if it waits for an operator.", lambda _, s: bool(s.halted)),
    "plant_catching_up": ("1 while events are read again.", lambda _, s: s.catching_up),
    "plant_file_superseded": ("1 if another file than ours holds.", lambda m, _: m.superseded),
    "open_orders": ("Scheduled in the latest revision.", _latest("orders")),
    "late_orders": ("In the latest revision.", _latest("late")),
    "unplanned_orders": ("In the latest revision.", _latest("unplanned")),
    "solve_gap": ("The latest revision's late weight less its bound.", _latest("gap")),
}


class Metrics(Collector):
    def __init__(self, health: Health) -> None:
        self._health = health
        self._plants: Sequence[tuple[Member, Status]] = ()
        self._paused: Mapping[str, bool] = {}
        self._registry = registry = CollectorRegistry()
        self.events = Counter("retakt_events", "Records stored or refused.", registry=registry)
        self.dead_letters = Counter("retakt_dead_letters", "Records refused.", registry=registry)
        self.refused_commits = Counter(
            "retakt_refused_commits", "Re-solves thrown away.", ["plant"], registry=registry
        )
        self.solve_seconds = Histogram(
            "retakt_solve_seconds",
            "Of a re-solve.",
            ["plant"],
            registry=registry,
            buckets=_SOLVE_BUCKETS,
        )
        ProcessCollector(registry=registry)
        registry.register(self)

    def render(self, plants: Sequence[tuple[Member, Status]], paused: Mapping[str, bool]) -> bytes:
        self._plants, self._paused = plants, paused
        return render(self._registry)

    def collect(self) -> Iterator[GaugeMetricFamily]:
        up = GaugeMetricFamily("retakt_dependency_up", "1 if it can be used.", labels=["name"])
        for name in DEPENDENCIES:
            up.add_metric([name], self._health.is_up(name))
        yield up
        lag = GaugeMetricFamily(
            "retakt_consumer_lag", "Records not yet stored.", labels=["topic", "partition"]
        )
        for name, records in self._health.progress.lag.items():
            lag.add_metric(name.split("/"), records)
        yield lag
        yield GaugeMetricFamily(
            "retakt_ingest_stalled_seconds",
            "For how long ingest has made no progress.",
            self._health.progress.stalled_seconds,
        )
        paused = GaugeMetricFamily(
            "retakt_plant_ingest_paused", "1 while its events are left in Kafka.", labels=["plant"]
        )
        for plant_id, is_paused in self._paused.items():
            paused.add_metric([plant_id], is_paused)
        yield paused
        for name, (text, value) in _PLANT_GAUGES.items():
            gauge = GaugeMetricFamily(f"retakt_{name}", text, labels=["plant"])
            for member, status in self._plants:
                gauge.add_metric([member.id], value(member, status))
            yield gauge
