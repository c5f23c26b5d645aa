"""A generated case in the making: a plant file and its events, in periods rather than dates."""

import json
from datetime import date, timedelta

import tomlkit

PERIOD_ZERO = date(2027, 1, 3)
EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def day(period):
    return PERIOD_ZERO + timedelta(period)


class Case:
    """Every day is a working day. An event of period 0 belongs to the first plan."""

    def __init__(self, **settings):
        calendar = {"timezone": "UTC", "start": day(1), "workdays": EVERY_DAY}
        self.plant = {"id": "generated", "calendar": calendar} | settings
        self.orders = []
        """The latest terms of each order, by its number."""
        self._events = []

    def stage(self, name, hours, machines=1):
        self._add("stages", id=name, machines=machines, hours=hours)

    def product(self, name, **terms):
        self._add("products", id=name, **terms)

    def downtime(self, stage, period, hours):
        self._add("capacity", stage=stage, to=day(period), hours=hours, **{"from": day(period)})

    def create(self, period, **terms):
        self.orders.append(terms)
        self._event("created", period, len(self.orders) - 1, terms)

    def modify(self, period, number, **terms):
        self.orders[number] = self.orders[number] | terms
        self._event("modified", period, number, terms)

    def cancel(self, period, number):
        self._event("cancelled", period, number, {})

    def write(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "plant.toml").write_text(tomlkit.dumps(self.plant), encoding="utf-8")
        lines = (json.dumps(event) + "\n" for event in self._events)
        (folder / "events.jsonl").write_text("".join(lines), encoding="utf-8")
        return folder

    def _add(self, table, **row):
        self.plant.setdefault(table, []).append(row)

    def _event(self, kind, period, number, terms):
        data = {"order_id": f"G{number:05}", "version": len(self._events) + 1} | terms
        if "due" in data:
            data["due"] = day(data["due"]).isoformat()
        self._events.append(
            {
                "specversion": "1.0",
                "id": str(len(self._events)),
                "source": "/generator",
                "type": f"retakt.order.{kind}.v1",
                "time": f"{day(period)}T12:00:00Z",
                "data": data,
            }
        )
