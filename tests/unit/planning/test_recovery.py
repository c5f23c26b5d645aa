import copy

from retakt_worker.planning.recovery import adopt
from tests.unit.planning.shop import Shop, removed, runs, stock, tiny


def recovered(shop, published, events, begun):
    book = shop.book()
    for revision in published:
        adopt(book, revision.schedule)
    shop.store(book)
    shop.during(begun).changes = events
    return shop.plan(epoch=2)


def lost_days():
    """A backup on Monday; then a rush order that moves A5, and a cancellation on Friday."""
    shop = tiny()
    backup, published, events = copy.deepcopy(shop), [], []
    events += shop.create("R1", 90, due=4).changes
    published.append(shop.plan())
    events += shop.during(5).cancel("A7").changes
    published.append(shop.plan())
    return backup, published, events


def test_a_restored_book_knows_what_was_made_meanwhile():
    revision = recovered(*lost_days(), begun=5)
    assert runs(revision) == {"A5": {5: 100, 6: 50}, "A6": {6: 40}}
    assert (revision.schedule.epoch, revision.schedule.revision) == (2, 4)
    assert {order.change for order in revision.schedule.orders} == {"same"}
    assert (removed(revision), stock(revision).surplus) == ({}, 0)


def test_an_emptied_book_is_rebuilt_from_all_revisions_and_events():
    backup, published, events = lost_days()
    first = Shop()
    for order in backup.first.schedule.orders:
        first.create(order.order_id, order.quantity, order.due)
    empty = Shop(max_earliness="auto")
    revision = recovered(empty, [backup.first, *published], first.changes + events, begun=5)
    assert runs(revision) == {"A5": {5: 100, 6: 50}, "A6": {6: 40}}
    assert revision.schedule.max_earliness == 2


def test_a_new_epoch_is_published_even_if_nothing_else_is_new():
    schedule = tiny().plan(epoch=2).schedule
    assert (schedule.epoch, schedule.revision) == (2, 2)
