"""A plant of a rig that follows an order system's two tables."""

from tests.captures import capture, plant_text
from tests.captures.erp import Erp
from tests.servers import clients


class Site:
    """Its id is the prefix of its topics. It may follow the `tables` of another."""

    def __init__(self, rig, name, tables=None):
        self.rig, self.id = rig, f"{rig.kafka.group}-{name}"
        self.prefix = tables.prefix if tables else self.id
        self.erp = Erp(self.prefix)
        self._ends = tables._ends if tables else {}

    def write(self, *replacements, text=None):
        """Its file, for later workers, with each (old, new) replaced."""
        text = text or plant_text(self.prefix)
        for old, new in [(f'id = "{self.prefix}"', f'id = "{self.id}"'), *replacements]:
            assert old in text
            text = text.replace(old, new)
        self.file = self.rig.plant(self.id, text)
        return self

    def capture(self, encoding="json-schemas"):
        return capture(encoding, self.prefix)

    def send(self, *records):
        answers = self.rig.producer.send_records(
            {"topic": r.topic, "partition": r.partition, "key": r.key}
            | {"value": r.value, "headers": list(r.headers)}
            for r in records
        )
        self._ends |= {f"{sent.topic}/{sent.partition}": sent.offset + 1 for sent in answers}
        return answers

    def joined(self):
        """The status, once all the rows that were sent have been joined."""

        def done(status):
            stored = all(status.offsets.get(name, 0) >= end for name, end in self._ends.items())
            return stored and not status.has_row_work

        return self.rig.wait_for(done, "the rows to be joined", self.id)

    def settled(self):
        self.joined()
        return self.rig.settled(self.id)

    def planned(self):
        """By id: product, quantity, the units that need no run, and due date."""
        schedule = self.settled()
        assert not schedule["unplanned"]
        return {
            order["order_id"]: (
                order["product"],
                order["quantity"],
                order["quantity"] - sum(run["quantity"] for run in order["runs"]),
                order["due"],
            )
            for order in schedule["orders"]
        }

    def quantities(self):
        return {name: quantity for name, (_, quantity, _, _) in self.planned().items()}


def delete_topics(rig):
    names = [name for name in clients.list_topics(rig.kafka) if f"{rig.kafka.group}-" in name]
    clients.administer(rig.kafka, lambda admin: admin.delete_topics(names))
