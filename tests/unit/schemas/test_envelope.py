import json
import random
from datetime import timedelta

import pytest

from retakt_schemas import InvalidEventError, decode_output, join_parts
from retakt_schemas.envelope import encode_output
from retakt_schemas.outputs import RemovedOrder
from tests.unit.planning.shop import MONDAY, tiny

LIMIT = 512 * 1024


@pytest.fixture(scope="module")
def small():
    return tiny().first


@pytest.fixture(scope="module")
def large(small):
    order = small.schedule.orders[0]
    orders = [order.model_copy(update={"order_id": f"żółć {n}"}) for n in range(8000)]
    removed = [RemovedOrder(order_id=f"old {n}", reason="finished") for n in range(9000)]
    return small.schedule.model_copy(update={"orders": tuple(orders), "removed": tuple(removed)})


def ids(data, time=MONDAY):
    return [json.loads(message)["id"] for message in encode_output(data, time)]


def test_a_small_revision_is_one_message_that_reads_back(small):
    for data in (small.schedule, small.inventory):
        [message] = encode_output(data, MONDAY)
        assert decode_output(message) == data


def test_a_large_revision_goes_in_parts_that_join_in_any_order_and_with_repeats(large):
    messages = encode_output(large, MONDAY)
    assert len(messages) == 4
    assert all(LIMIT - 1000 < len(message) <= LIMIT for message in messages[:-1])
    parts = [decode_output(message) for message in messages]
    assert join_parts(parts[1:] * 2) is None
    assert join_parts(random.Random(1).sample(parts * 2, 8)) == large


def test_parts_of_two_revisions_are_never_joined(small):
    with pytest.raises(ValueError, match="not of one message"):
        join_parts([small.schedule, small.schedule.model_copy(update={"revision": 2})])


def test_an_id_is_the_same_when_sent_again_and_differs_for_any_other_message(small, large):
    assert ids(large) == ids(large, MONDAY + timedelta(days=1))
    others = [small.inventory.model_copy(update={name: 2}) for name in ("epoch", "revision")]
    found = [name for data in (large, small.inventory, *others) for name in ids(data)]
    assert len(set(found)) == len(found)


@pytest.mark.parametrize("value", [b"", b"[]", b"{}", b'{"type": []}'])
def test_a_foreign_message_is_refused(value):
    with pytest.raises(InvalidEventError, match="not a schedule or inventory event"):
        decode_output(value)
