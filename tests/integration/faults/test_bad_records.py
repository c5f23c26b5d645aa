"""No record, batch or setting of the dead letters' topic stops the records behind it."""

import json
import random
from dataclasses import replace

import pytest

from tests.integration.worker.rig import order, runs
from tests.servers import clients
from tests.servers.proxy import KafkaProxy

pytestmark = pytest.mark.xdist_group("bad-records")
CODECS = ["none", "gzip", "snappy", "lz4", "zstd"]


@pytest.fixture(scope="module")
def proxy(shared_rig):
    proxy = KafkaProxy(shared_rig.kafka.hosts)
    shared_rig.worker(kafka=replace(shared_rig.kafka, hosts=proxy.hosts), lease=20)
    yield proxy
    proxy.cut()


@pytest.fixture
def rig(shared_rig, proxy):
    return shared_rig


def encoded(name, **fields):
    return json.dumps(order(name, **fields)).encode()


def send(rig, value, **record):
    place = {"topic": rig.kafka.topics.created, "partition": 0}
    return rig.send_records([place | {"value": value} | record])[0]


@pytest.mark.parametrize("codec", CODECS)
def test_a_header_name_that_is_not_utf_8_costs_only_its_own_record(rig, codec):
    padding = {"note": "x" * 500}  # or the batch would not be worth compressing
    before, bad, after = (
        encoded(f"{name} {codec}", **padding) for name in ("before", "bad", "after")
    )
    latin_1 = [(clients.RawName(b"gr\xf6\xdfe"), b"XL"), ("trace", None)]
    batch = [(before, [("größe", b"XL")]), (bad, latin_1), (after, [])]

    sent = rig.producer.send_batch(rig.kafka.topics.created, batch, codec=CODECS.index(codec))

    letter = rig.letter_for(sent._replace(offset=sent.offset + 1))
    assert (letter.value, letter.headers[:2]) == (bad, ((r"gr\xf6\xdfe", b"XL"), ("trace", None)))
    assert dict(letter.headers)["retakt-cause"] == rb"the header name 'gr\xf6\xdfe' is not UTF-8"
    planned = set(runs(rig.settled()))
    assert {name for name in planned if name.endswith(codec)} == {
        f"before {codec}",
        f"after {codec}",
    }


def test_a_damaged_batch_is_a_dead_letter_that_names_its_offsets(rig, proxy):
    proxy.garbled[b"on a bad disk"] = b"on a bad dusk"
    batch = [(encoded("on a bad disk"), []), (encoded("beside it"), [])]

    sent = rig.producer.send_batch(rig.kafka.topics.created, batch)
    send(rig, encoded("behind it"))

    headers = dict(rig.letter_for(sent._replace(offset=sent.offset + 1)).headers)
    span = f"offsets {sent.offset} to {sent.offset + 1} cannot be read: its checksum is wrong"
    assert (span in headers["retakt-cause"].decode(), headers["retakt-truncated"]) == (
        True,
        b"true",
    )
    planned = runs(rig.settled())
    assert "behind it" in planned
    assert "on a bad dusk" not in planned


@pytest.mark.parametrize(("limit", "kept"), [(20_000, 4096), (1500, 512), (400, 0)])
def test_a_dead_letter_is_cut_to_fit_its_topic_and_its_neighbours_are_not(rig, limit, kept):
    clients.configure(rig.kafka, rig.kafka.topics.dead_letter, {"max.message.bytes": str(limit)})
    noise = random.Random(limit).randbytes(100_000)

    sent = rig.producer.send_batch(rig.kafka.topics.created, [(noise, []), (b"small", [])])
    send(rig, encoded(f"behind {limit}"))

    large, small = rig.letter_for(sent), rig.letter_for(sent._replace(offset=sent.offset + 1))
    assert (large.value, dict(large.headers)["retakt-truncated"]) == (noise[:kept], b"true")
    assert (small.value, dict(small.headers)["retakt-truncated"]) == (b"small", b"false")
    assert f"behind {limit}" in runs(rig.settled())


def test_a_compacted_topic_takes_the_dead_letter_of_a_record_with_no_key(rig):
    clients.configure(rig.kafka, rig.kafka.topics.dead_letter, {"cleanup.policy": "compact"})

    letter = rig.letter_for(sent := send(rig, b"keyless"))

    assert (letter.value, letter.key) == (b"keyless", f"{sent.topic}/0/{sent.offset}".encode())
