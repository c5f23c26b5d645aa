"""A Redis that was emptied, restored or has lost writes is caught up from Kafka, or refused."""

from aiokafka import TopicPartition
from aiokafka.admin import NewPartitions, RecordsToDelete
from aiokafka.partitioner import DefaultPartitioner

from retakt_worker.importing.plant_file import read_plant
from retakt_worker.service.audit import Auditor
from retakt_worker.service.health import Health
from retakt_worker.service.member import Member
from retakt_worker.store.failover import Master
from retakt_worker.stream.lookback import latest_schedule
from tests.integration.worker.rig import day, event, order, runs
from tests.servers import clients
from tests.servers.background import run
from tests.servers.waiting import wait_until


def work_two_days(rig):
    """The plant has made 200 of "long", and "dropped" is planned for day 4."""
    rig.send(order("long", 230, due=3), order("dropped", 60, due=7))
    rig.stored()
    rig.clock(2)
    rig.send(order("open", 20, due=9))
    return rig.settled()


def expire(rig, offsets):
    wanted = {
        TopicPartition(name.split("/")[0], int(name.split("/")[1])): RecordsToDelete(offset)
        for name, offset in offsets.items()
    }
    clients.administer(rig.kafka, lambda admin: admin.delete_records(wanted))


def dump(server):
    return {key: server.client.dump(key) for key in server.client.scan_iter() if "lease" not in key}


def load(server, keys):
    swap = server.client.pipeline().flushall()
    for key, value in keys.items():
        swap.restore(key, 0, value)
    swap.execute()


def test_a_store_that_is_emptied_under_a_worker_comes_back_with_the_same_plan(rig):
    rig.plant("shop")
    rig.plant("other")
    worker = rig.worker(lease=20)
    rig.send(order("theirs", plant="other"))
    before = work_two_days(rig)
    served = [worker.get(f"/api/v1/plants/shop/{route}") for route in ("schedule", "dispatch")]
    rig.hooks.arm("before", "ingest-1-decode", "hold")

    rig.redis_server.client.flushall()

    # Until it has caught up, readers get the last plan, and are told so.
    rig.hooks.wait()
    assert [worker.get(f"/api/v1/plants/shop/{r}") for r in ("schedule", "dispatch")] == served
    assert (served[0][0], served[1][0]) == (200, 200)
    assert "being caught up" in worker.get("/api/v1/plants/shop")[1]
    rig.hooks.release()
    after = rig.settled()
    assert (after["epoch"], after["revision"]) == (2, before["revision"] + 1)
    assert runs(after) == runs(before)
    assert runs(after)["long"] == {day(1): 100, day(2): 100, day(3): 30}
    assert rig.faults() == []

    # Only one plant's keys go, as when one shard of a cluster fails over.
    rig.redis_server.client.delete(*rig.redis_server.client.keys("retakt:{other}:*"))
    assert (rig.settled("other")["epoch"], rig.settled()["epoch"]) == (3, 2)
    assert rig.faults() == []


def test_revisions_are_recovered_in_their_order_after_partitions_were_added(rig):
    def add_partitions(total):
        more = {rig.kafka.topics.schedule: NewPartitions(total)}
        clients.administer(rig.kafka, lambda admin: admin.create_partitions(more))

    # Its key goes to partition 1 of two, and to partition 0 of three.
    assert [DefaultPartitioner()(b"works", range(n), ()) for n in (2, 3)] == [1, 0]
    rig.plant("works")
    for period, partitions in enumerate((2, 3), 1):
        add_partitions(partitions)
        worker = rig.worker()
        rig.send(order(f"due {period}", due=period, plant="works"))
        rig.settled("works")
        rig.clock(period, "works")
        rig.send(order(f"open {period}", due=9, plant="works"))
        before = rig.settled("works")
        if partitions == 2:
            worker.stop()
    # Other records now lie on top of the plant's latest revision, but not of its earlier ones.
    rig.producer.send_records(
        [
            {
                "topic": rig.kafka.topics.schedule,
                "partition": 0,
                "value": rig.subscriber.records[0].value,
            }
        ]
        * 9
    )
    assert run(latest_schedule(rig.kafka, "works"))[0].revision == before["revision"]

    rig.redis_server.client.flushall()

    after = rig.settled("works")
    assert (after["epoch"], after["revision"]) == (2, before["revision"] + 1)
    assert runs(after) == runs(before) == {"open 1": {day(6): 10}, "open 2": {day(6): 10}}
    assert rig.faults() == []


def test_a_lost_commit_is_noticed_although_no_event_was_lost_and_no_worker_saw_it_go(rig):
    worker = rig.worker()
    rig.hooks.arm("before", "commit-1-read", "hold")
    rig.send(order("A"))
    rig.hooks.wait()
    keys = dump(rig.redis_server)
    rig.hooks.release()
    rig.settled()
    worker.stop()

    load(rig.redis_server, keys)
    rig.send(order("B"))
    rig.worker()

    schedule = rig.settled()
    assert (schedule["epoch"], schedule["revision"]) == (2, 2)
    assert rig.faults() == []


def test_a_store_that_is_emptied_in_the_middle_of_an_audit_still_gets_its_revisions_back(rig):
    worker = rig.worker()
    revision = work_two_days(rig)["revision"]
    worker.stop()
    faults = [rig.redis_server.client.flushall]

    class Interrupted(Auditor):
        async def _scan(self, *arguments):
            scans = await super()._scan(*arguments)
            if faults:
                faults.pop()()
            return scans

    member = Member(rig.client, read_plant(rig.files["shop"]), "manual", 2)
    master = Master(rig.redis, rig.client, "shop")
    run(Interrupted(rig.kafka, master, [member], Health(rig.kafka, rig.redis)).settle())

    assert (rig.status().epoch, rig.status().revision) == (2, revision)


def test_an_emptied_store_is_refused_once_events_have_expired_and_a_backup_mends_it(rig, tmp_path):
    file, backup = rig.plant(), tmp_path / "shop.backup"
    worker = rig.worker()
    work_two_days(rig)
    rig.retakt.run("backup", file, backup)
    expired = dict(rig.ends)
    rig.clock(3)
    rig.send(event("cancelled", order_id="dropped", version=2), order("later", 30, due=5))
    before = rig.settled()
    assert "--force replaces it" in rig.retakt.run("restore", file, backup, check=False).stderr
    worker.stop()

    expire(rig, expired)
    rig.redis_server.client.flushall()
    worker = rig.worker()

    status = rig.retakt.status(file)
    assert (status["state"], status["revision"]) == ("halted", 0)
    assert f"Kafka no longer has events of {rig.kafka.topics.created}/" in status["reason"]
    assert 'retakt_plant_halted{plant="shop"} 1' in worker.get("/metrics")[1]
    assert "not whole" in rig.retakt.run("backup", file, backup, check=False).stderr

    rig.send(order("while halted", due=20))
    rig.retakt.run("restore", file, backup)

    after = rig.settled()
    assert after["epoch"] > before["epoch"]
    assert after["revision"] == before["revision"] + 1
    assert runs(after) == runs(before) | {"while halted": {day(17): 10}}
    assert rig.faults() == []


def test_events_that_expired_unread_halt_the_plant_until_the_loss_is_accepted(rig):
    worker = rig.worker()
    rig.send(order("A"))
    rig.settled()
    worker.stop()
    rig.send(order("expired"))
    expire(rig, rig.ends)
    rig.send(order("B"))

    rig.worker()

    assert rig.status().halted
    rig.retakt.run("restore", rig.files["shop"], "--accept-loss")
    assert set(runs(rig.settled())) == {"A", "B"}


def test_published_orders_whose_events_are_nowhere_are_never_planned_as_an_empty_book(rig):
    worker = rig.worker()
    rig.send(order("A"))
    rig.settled()
    worker.stop()
    clients.administer(rig.kafka, lambda admin: admin.delete_topics(list(rig.kafka.topics.inputs)))
    wait_until(lambda: not set(rig.kafka.topics.inputs) & set(clients.list_topics(rig.kafka)))
    rig.redis_server.client.flushall()

    rig.worker()

    status = rig.wait_for(lambda status: status.halted, "the plant to halt")
    assert "the events of 1 published orders, such as 'A'" in status.halted
    assert (status.revision, status.outbox) == (1, 0)


def test_finished_orders_are_not_planned_again_when_the_revisions_that_made_them_have_expired(rig):
    rig.worker()
    rig.send(order("finished", due=1))
    rig.stored()
    rig.clock(2)
    rig.send(order("open"))
    rig.settled()
    schedules = f"{rig.kafka.topics.schedule}/0"
    second = [data["revision"] for data in rig.subscriber.schedules].index(2)

    for first_kept, cause in [(second, "revision 1,"), (-1, "any revision")]:
        expire(rig, {schedules: first_kept})
        rig.redis_server.client.flushall()

        status = rig.wait_for(lambda status: status.halted, "the plant to halt")
        assert f"Kafka no longer has {cause}" in status.halted
        assert status.revision == 0


def test_a_plant_that_joins_a_running_group_gets_its_earlier_events_and_epoch_1(rig):
    worker = rig.worker()
    rig.send(order("A"), order("early", plant="new"))
    wait_until(lambda: rig.subscriber.dead_letters, "the refusal of the unknown plant")
    revision = rig.settled()["revision"]
    worker.stop()

    rig.plant("new")
    rig.worker()

    schedule = rig.settled("new")
    assert (schedule["epoch"], set(runs(schedule))) == (1, {"early"})
    assert (rig.status().epoch, rig.status().revision) == (1, revision)
