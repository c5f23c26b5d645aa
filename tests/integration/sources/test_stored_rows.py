"""Rows are under the same promises as orders, and follow a changed plant file."""

import random

import pytest

from retakt_worker.store.scripts import Keys
from tests.captures import PLANT, Record, random_tables
from tests.integration.sources.sites import Site
from tests.integration.worker.rig import event, order
from tests.servers.waiting import wait_until

pytestmark = pytest.mark.xdist_group("stored-rows")
NAMES = ("mixed", "faulty", "emptied", "restored", "damaged", "remapped", "retired")


class Group:
    """One worker for all these tests, and a plant for each."""

    def __init__(self, rig):
        self.rig, self.sites = rig, {name: Site(rig, name).write() for name in NAMES}
        self.sites["late"] = late = Site(rig, "late", tables=self.sites["remapped"])
        late.write(text=PLANT.format(prefix=late.prefix))
        self.sites["random"] = site = Site(rig, "random")
        source = random_tables.SOURCE.replace('"erp.', f'"{site.prefix}.')
        site.write(text=PLANT.format(prefix=site.prefix) + source)
        self.sites["misspelt"] = Site(rig, "misspelt").write(('"delivered"', '"deliverd"'))
        self.workers = [rig.worker()]

    def site(self, name):
        """With sales 1 and 2, each with a line of the same number."""
        site = self.sites[name]
        erp = site.erp
        site.send(erp.sale(1), erp.sale(2), erp.line(1, 10), erp.line(2, 20, sale_id=2))
        assert site.quantities() == {"1": 10, "2": 20}
        return site, erp

    def delete(self, *keys):
        self.rig.redis_server.client.delete(*keys)


@pytest.fixture(scope="module")
def group(rig):
    return Group(rig)


def cause(letter):
    return dict(letter.headers)["retakt-cause"].decode()


def test_events_and_rows_share_a_plant(group):
    site, erp = group.site("mixed")
    pin = [{"date": "2027-01-19", "quantity": 10}]
    now = "2026-12-24T00:00:00Z"
    group.rig.send(
        order("E", 5, plant=site.id), event("modified", site.id, now, order_id=1, pin=pin)
    )
    site.send(erp.sale(1, delivery_date="2027-01-22"), erp.delete("sale_line", 2))

    assert site.planned() == {
        "1": ("board", 10, 0, "2027-01-22"),
        "E": ("board", 5, 0, "2027-01-30"),
    }
    assert site.settled()["orders"][0]["runs"] == pin


def test_a_mapped_column_that_the_rows_lack_is_warned_of_once(group):
    site, erp = group.site("misspelt")
    site.send(erp.line(3, 30))
    site.joined()

    [warning] = [line for line in group.workers[0].log.splitlines() if "has no column" in line]
    assert "deliverd" in warning
    assert f"{site.prefix}.public.sale_line" in warning


def test_a_row_that_cannot_be_read_is_a_dead_letter_and_its_order_stands(group):
    site, erp = group.site("faulty")
    bad = erp.line(1, "many")
    line, header, garbage, _ = site.send(
        bad,
        erp.sale(2, delivery_date="soon"),
        Record(bad.topic, b"1", b"garbage"),
        erp.line(3, 30),
    )

    assert site.quantities() == {"1": 10, "2": 20, "3": 30}
    letter = group.rig.letter_for(line)
    assert (letter.key, letter.value) == (bad.key, bad.value)
    assert "(column 'quantity'): 'many' is not a number" in cause(letter)
    assert "(column 'sale.delivery_date'): 'soon'" in cause(group.rig.letter_for(header))
    assert "not JSON" in cause(group.rig.letter_for(garbage))
    status = group.rig.retakt.status(site.file)
    assert (status["rows"], status["waiting_rows"], status["unreadable_rows"]) == (5, 0, 2)

    checked = group.rig.retakt.run("check", site.file, check=False)
    assert checked.returncode == 1
    assert "The rows give 3 open orders" in checked.stdout
    assert "sale.state confirmed 2 open" in " ".join(checked.stdout.split())
    assert "3 records would become dead letters" in checked.stderr

    site.send(erp.line(1, 11), erp.sale(2, delivery_date="2027-01-25"))
    assert site.planned()["1"][1] == 11
    assert site.planned()["2"][3] == "2027-01-25"
    assert site.joined().number("unreadable_rows") == 0


def test_an_emptied_store_comes_back_although_published_orders_have_closed_since(group):
    site, erp = group.site("emptied")
    site.send(erp.sale(3), erp.line(3, 30, sale_id=3), erp.line(4, 40))
    before = site.settled()
    group.rig.hooks.arm("before", "ingest-2-store", "hold")
    site.send(erp.sale(2, "cancelled"), erp.sale(3, "done"), erp.delete("sale_line", 4))
    group.rig.hooks.wait()

    group.delete(*Keys.of(site.id))
    group.rig.hooks.release()

    after = site.settled()
    assert (after["epoch"], after["revision"]) == (2, before["revision"] + 1)
    assert site.quantities() == {"1": 10}
    removed = {each["order_id"]: each["reason"] for each in after["removed"]}
    assert removed == {"2": "cancelled", "3": "finished", "4": "cancelled"}


def test_a_backup_holds_the_rows_and_those_that_wait(group, tmp_path):
    site, erp = group.site("restored")
    site.send(erp.sale(3, "draft"), erp.line(3, 30, sale_id=3), erp.line(4, 40, sale_id=4))
    site.settled()
    group.rig.hooks.arm("before", "join-4-commit", "hold")
    site.send(erp.line(1, 15))
    group.rig.hooks.wait()
    group.rig.retakt.run("backup", site.file, tmp_path / "backup")
    group.rig.hooks.release()
    site.send(erp.line(2, 25, sale_id=2))
    assert site.quantities() == {"1": 15, "2": 25}

    group.rig.retakt.run("restore", site.file, tmp_path / "backup", "--force")

    assert site.quantities() == {"1": 15, "2": 25}
    assert site.settled()["epoch"] == 2
    assert site.joined().number("waiting_rows") == 1
    site.send(erp.sale(3), erp.sale(4))
    assert site.quantities() == {"1": 15, "2": 25, "3": 30, "4": 40}


def test_a_lost_key_of_rows_halts_the_plant_until_the_loss_is_accepted(group):
    site, erp = group.site("damaged")

    group.delete(key := Keys.of(site.id).watchers)

    assert key in group.rig.status(site.id).halted
    group.rig.retakt.run("restore", site.file, "--accept-loss")
    site.send(erp.sale(2, "cancelled"))
    assert site.quantities() == {"1": 10}


def test_a_new_plant_file_takes_effect_for_rows_that_were_already_read(group):
    site, erp = group.site("remapped")
    retired, _ = group.site("retired")
    late, rig = group.sites["late"], group.rig
    site.send(erp.sale(3, "draft"), erp.line(3, 30, sale_id=3), erp.sale(2, "processing"))
    site.send(erp.line(4, 2.5))
    before = site.settled()
    assert site.joined().number("unreadable_rows") == 1
    site.write(
        ('"processing"', '"draft"'), ("max_earliness", 'fractions = "round_up"\nmax_earliness')
    )
    late.write()
    retired.write(text=PLANT.format(prefix=retired.prefix))
    old_file = rig.status(late.id).file

    group.workers.append(rig.worker())  # beside the old one, as in a rolling deploy

    wait_until(lambda: rig.status(late.id).file != old_file, "the new file")
    assert site.quantities() == {"1": 10, "3": 30, "4": 3}
    assert site.settled()["revision"] == before["revision"] + 1
    assert site.joined().number("unreadable_rows") == 0
    assert late.quantities() == {"1": 10, "2": 20}
    assert (late.settled()["epoch"], late.settled()["revision"]) == (1, 1)
    assert retired.quantities() == {}


def test_two_workers_find_the_orders_that_sql_finds(group):
    site, chance = group.sites["random"], random.Random(8)
    if len(group.workers) < 2:
        group.workers.append(group.rig.worker())
    logs, expected = random_tables.history(chance, site.prefix)
    turns = [log for log in logs for _ in log]
    chance.shuffle(turns)

    for log in turns:
        site.send(log.pop(0))

    assert site.planned() == expected
    assert len(expected) > 1
