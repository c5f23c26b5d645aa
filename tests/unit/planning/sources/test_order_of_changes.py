"""A row's changes apply in the database's order."""

import pytest

from tests.captures.erp import START_MS

HOUR_MS = 3_600_000


def test_a_connector_that_restarts_takes_no_order_back_in_time(erp, plant):
    history = [erp.line(1, 10, op="r"), erp.line(1, 20), erp.line(1, 30)]
    plant.read(*history)
    assert plant.read(*erp.again(*history)) == []
    assert plant.quantities == {"1": 30}


def test_a_replay_does_not_revive_a_deleted_row(erp, plant):
    created = erp.line(1)
    plant.read(created, erp.delete("sale_line", 1), erp.tombstone("sale_line", 1))
    assert plant.read(*erp.again(created)) == []
    assert plant.orders == {}


def test_a_replayed_tombstone_spares_a_row_that_was_inserted_again(erp, plant):
    history = [erp.line(1), erp.delete("sale_line", 1), erp.tombstone("sale_line", 1)]
    history.append(erp.line(1, 25))
    assert plant.read(*history) == ["created", "cancelled", "created"]
    assert plant.read(*erp.again(*history)) == []
    assert plant.read(*history) == []


def test_a_tombstone_alone_deletes_as_it_does_in_a_compacted_topic(erp, plant):
    assert plant.read(erp.line(1), erp.tombstone("sale_line", 1)) == ["created", "cancelled"]


def test_a_new_snapshot_brings_what_was_missed_and_outranks_old_changes(erp, plant):
    old = [erp.line(1, 10, op="r"), erp.line(1, 20)]
    plant.read(*old, erp.line(1, 30, op="r"))
    assert plant.read(*erp.again(*old)) == []
    assert plant.quantities == {"1": 30}


@pytest.mark.parametrize("lsn", [500, 490])
def test_a_change_that_commits_after_the_snapshot_follows_it_wherever_it_was_logged(
    erp, plant, lsn
):
    plant.read(erp.line(1, 10, op="r", lsn=500), erp.line(1, 20, lsn=lsn))
    assert plant.quantities == {"1": 20}


def test_a_change_from_long_before_the_snapshot_does_not(erp, plant):
    plant.read(erp.line(1, 10, op="r", lsn=500), erp.line(1, 20, lsn=9, ts_ms=START_MS - HOUR_MS))
    assert plant.quantities == {"1": 10}


def test_a_restored_database_is_followed_although_its_log_begins_again(erp, plant):
    later = START_MS + HOUR_MS
    plant.read(erp.line(1, 10, lsn=9000), erp.line(1, 20, op="r", lsn=7, ts_ms=later))
    plant.read(erp.line(1, 30, lsn=8, ts_ms=later))
    assert plant.quantities == {"1": 30}


def test_an_incremental_snapshot_applies_where_it_stands_in_the_topic(erp, plant):
    change = erp.line(1, 10)
    plant.read(change, erp.line(1, 20, op="r", snapshot="incremental", lsn=None))
    assert plant.quantities == {"1": 20}


def test_without_positions_kafkas_order_holds_and_reading_again_changes_nothing(erp, plant):
    history = [erp.line(1, units, lsn=None, ts_ms=None) for units in (10, 30, 20)]
    plant.read(*history)
    assert plant.read(*history) == []
    assert plant.quantities == {"1": 20}


@pytest.mark.parametrize(
    "positions",
    [
        [{"lsn": 99}, {"lsn": 100}, {"lsn": 2**40}],
        [
            {"file": "mysql-bin.999999", "pos": 99},
            {"file": "mysql-bin.999999", "pos": 100},
            {"file": "mysql-bin.1000000", "pos": 4},
        ],
        [
            {"commit_lsn": "00000027:00000ac0:0009", "change_lsn": "00000027:00000ac0:0002"},
            {"commit_lsn": "00000027:00000ac0:0009", "change_lsn": "00000027:00000ac0:0003"},
            {"commit_lsn": "00000027:00000ac0:000a", "change_lsn": "00000027:00000ac0:0001"},
        ],
        [
            {"commit_scn": "999", "scn": "99"},
            {"commit_scn": "999", "scn": "100"},
            {"commit_scn": "1000", "scn": "50"},
        ],
    ],
    ids=["PostgreSQL", "MySQL", "SQL Server", "Oracle"],
)
def test_each_databases_position_decides_whichever_partition_is_read_first(erp, plant, positions):
    for row, order in enumerate([(0, 1, 2), (2, 1, 0), (1, 0), (0, 2, 1)]):
        for n in order:
            plant.read(erp.line(row, 10 + n, partition=n, **{"lsn": None} | positions[n]))
    assert plant.quantities == {"0": 12, "1": 12, "2": 11, "3": 12}
