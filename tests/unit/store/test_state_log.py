"""The stored state grows by what a commit changed, and reads back as it was."""

from retakt_worker.store.state_log import parse_state
from tests.unit.planning.shop import KeptShop


def planned(orders):
    shop = KeptShop(policy="RENON", stages=[{"id": "assemble", "machines": 1000, "hours": 10}])
    for number in range(orders):
        shop.create(f"O{number}", 1, due=9)
    shop.plan()
    shop.during(1).modify("O0", quantity=2).plan()
    return shop


def test_what_one_change_appends_does_not_depend_on_the_size_of_the_book():
    def appended(orders):
        shop = planned(orders)
        shop.modify("O1", quantity=2).plan()
        before = shop.state
        shop.modify("O2", quantity=2).plan()
        assert shop.state.startswith(before)
        assert parse_state(shop.state) == shop.kept.state
        return len(shop.state) - len(before)

    assert appended(200) == appended(2_100)


def test_it_is_written_anew_before_it_has_doubled():
    shop = planned(20)
    first, sizes = len(shop.state), []
    for quantity in range(3, 30):
        shop.modify("O1", quantity=quantity).plan()
        sizes.append(len(shop.state))
    assert sizes != sorted(sizes)
    assert max(sizes) < 2 * first
    assert parse_state(shop.state) == shop.kept.state
