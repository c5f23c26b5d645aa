"""Checks what subscribers received against what was sent. It shares no code with the worker.

So that every event leaves a trace, the events must be versioned, every modification must raise
the quantity, and no order may be created twice. Plants make 100 units a day.
"""

import json
import math
from collections import Counter, defaultdict

DAILY_UNITS = 100


class History:
    def __init__(self):
        self.events, self.garbage = [], []
        self._begun = defaultdict(list)

    def began(self, plant, day, epoch, revision):
        """That day had begun when this revision was the latest to be committed."""
        # An emptied store, whose epoch is 0, cannot say which revision that is.
        self._begun[plant].append((day, (epoch or math.inf, revision)))

    def unlettered(self, records):
        values = {_unpadded(record) for record in records}
        return [value for value in self.garbage if value not in values]

    def faults(self, records):
        """One sentence for each broken promise. Those about lost events begin with "lost"."""
        found = [f"lost: {value} is no dead letter" for value in self.unlettered(records)]
        contents, schedules, inventories = {}, defaultdict(list), set()
        # Partitions are read in no order, and a plant changes partition when some are added.
        for record in sorted(records, key=lambda record: record.timestamp):
            if record.topic.endswith("dead-letter"):
                found += [] if _unpadded(record) in self.garbage else [f"refused: {record.value}"]
                continue
            message = json.loads(record.value)
            data = message["data"]
            identity = message["type"], data["plant"], *_number(data), data["part"]
            if identity not in contents and ".schedule." in message["type"]:
                kept = schedules[data["plant"]]
                # Like a subscriber, pass over what a higher epoch has superseded.
                if not kept or kept[-1]["epoch"] <= data["epoch"]:
                    kept.append(data)
            if ".inventory." in message["type"]:
                inventories.add((data["plant"], *_number(data)))
            if contents.setdefault(identity, record.value) != record.value:
                found.append(f"{identity} has two contents")
        for plant in {event["data"]["plant"] for event in self.events}:
            revisions = _joined(schedules[plant])
            found += _sequence_faults(revisions, inventories)
            found += self._past_faults(plant, revisions)
            found += self._coverage_faults(plant, revisions)
        return found

    def dispatch_faults(self, schedules, rows):
        """`rows` must be each plant's work from the day that began last, as it was published."""
        wanted, running = {}, {plant: max(days)[0] for plant, days in self._begun.items() if days}
        for revision in sorted(_joined(schedules), key=_number):
            plant, first_day = revision["plant"], revision["effective_from"]
            # A revision replaces what was planned from its first day on, and no earlier day.
            wanted = {k: units for k, units in wanted.items() if k[0] != plant or k[3] < first_day}
            wanted |= {
                (plant, order["order_id"], 1, run["date"]): run["quantity"]
                for order in revision["orders"]
                for run in order["runs"]
                if run["date"] >= first_day
            }
        wanted = {key: units for key, units in wanted.items() if key[3] >= running.get(key[0], "")}
        found = {key: row["quantity"] for key, row in dict(rows).items()}
        return [
            f"the dispatch row {key} has {found.get(key)} units, not {wanted.get(key)}"
            for key in sorted(wanted.keys() | found.keys())
            if found.get(key) != wanted.get(key)
        ]

    def _past_faults(self, plant, revisions):
        planned, first_day = {}, ""
        for revision in revisions:
            name = f"{plant} {_number(revision)}"
            begun = [day for day, latest in self._begun[plant] if latest < _number(revision)]
            if revision["effective_from"] < first_day or revision["effective_from"] <= max(
                ["", *begun]
            ):
                yield f"{name} plans a period that had begun"
            first_day, load = revision["effective_from"], Counter()
            for order in revision["orders"]:
                runs = {run["date"]: run["quantity"] for run in order["runs"]}
                if _before(runs, first_day) != _before(
                    planned.get(order["order_id"], {}), first_day
                ):
                    yield f"{name} changes the past of {order['order_id']}"
                if sum(runs.values()) != order["quantity"]:
                    yield f"{name} does not make all of {order['order_id']}"
                planned[order["order_id"]] = runs
                load.update(runs)
            if max(load.values(), default=0) > DAILY_UNITS:
                yield f"{name} is over capacity"

    def _coverage_faults(self, plant, revisions):
        sent = [event for event in self.events if event["data"]["plant"] == plant]
        sent.sort(key=lambda event: event["data"]["version"])
        final = {event["data"]["order_id"]: event for event in sent}
        last_seen = {o["order_id"]: o for revision in revisions for o in revision["orders"]}
        listed = {order["order_id"] for order in revisions[-1]["orders"]} if revisions else set()
        for name in last_seen.keys() - final.keys():
            yield f"{plant} planned {name}, which was never sent"
        for name, event in final.items():
            data, seen = event["data"], last_seen.get(name)
            made = seen and seen["runs"][-1]["date"] < revisions[-1]["effective_from"]
            if ".cancelled." in event["type"]:
                # Cancelling an order that is finished and past due makes no revision.
                begun = max(["", *(day for day, _ in self._begun[plant])])
                if name in listed and max(seen["due"], seen["runs"][-1]["date"]) > begun:
                    yield f"lost: the cancellation of {name} in {plant}"
            elif not seen or (seen["version"], seen["quantity"]) != (
                data["version"],
                data["quantity"],
            ):
                yield f"lost: version {data['version']} of {name} in {plant}"
            elif name not in listed and not made:
                yield f"lost: {name} has dropped out of {plant}"


def _sequence_faults(revisions, inventories):
    for before, revision, after in zip(
        [None, *revisions], revisions, [*revisions[1:], None], strict=False
    ):
        epoch, number = _number(before) if before else (1, 0)
        # After a rollback a number may recur, under the higher epoch.
        step = revision["revision"] - number
        if step > 1 or (step < 1 and revision["epoch"] == epoch):
            yield f"{revision['plant']} {_number(revision)} follows {(epoch, number)}"
        # A rollback may take the outbox between a schedule and its snapshot.
        superseded = after and after["epoch"] > revision["epoch"]
        if (revision["plant"], *_number(revision)) not in inventories and not superseded:
            yield f"{revision['plant']} {_number(revision)} has no inventory"


def _joined(messages):
    """The revisions of which all parts have come, in the order in which they began to."""
    parts = defaultdict(dict)
    for data in messages:
        parts[data["plant"], _number(data)][data["part"]] = data
    return [
        some[1] | {"orders": [order for data in some.values() for order in data["orders"]]}
        for some in parts.values()
        if 1 in some and len(some) == some[1]["parts"]
    ]


def _unpadded(record):
    return record.value and record.value.rstrip(b";")


def _number(data):
    return data["epoch"], data["revision"]


def _before(runs, day):
    return {date: units for date, units in runs.items() if date < day}
