"""Tables of other shapes and types, through the connector's other settings."""

import contextlib
import json

import pytest

from retakt_schemas import InvalidEventError, parse_plant
from retakt_schemas.decoding import decode_event
from retakt_worker.demo.processes import Processes
from retakt_worker.operations.source_sample import sample_sources
from retakt_worker.planning.calendar import Calendar
from retakt_worker.stream.logs import open_logs
from retakt_worker.stream.registry_connection import RegistrySettings
from retakt_worker.stream.schema_registry import SchemaRegistry
from tests.captures import PLANT
from tests.pipeline.apicurio import Apicurio
from tests.servers.background import run
from tests.servers.clients import list_topics
from tests.servers.waiting import wait_until

pytestmark = pytest.mark.timeout(900)  # The first test fetches the jars and starts Connect.

SCHEMA = """
CREATE TYPE state AS ENUM ('planned', 'released', 'closed');
CREATE TABLE item (id uuid PRIMARY KEY, code char(12), picture bytea, tags text[]);
CREATE TABLE job (
    site smallint, number numeric(10, 0), item uuid, state state, held boolean DEFAULT false,
    units numeric, done double precision, promised timestamptz, planned timestamp, urgency bigint,
    routing jsonb, lasts interval, PRIMARY KEY (site, number)
);
ALTER TABLE job ALTER routing SET STORAGE EXTERNAL;
INSERT INTO item SELECT md5(code)::uuid, code, 'png', '{a}'
FROM unnest('{board,frame}'::text[]) code;
INSERT INTO job SELECT
    n % 2, n, md5('board')::uuid, 'released', false, 10.0 * n, n, NULL, '2027-01-20 23:30', n,
    (SELECT jsonb_agg('{"stage": "assemble", "seconds": 1}'::jsonb) FROM generate_series(1, 150)),
    '1 day'
FROM generate_series(1, 8) n;
"""
CHANGES = """
UPDATE job SET promised = '2027-01-25 23:30Z', units = 15 WHERE number = 1;
UPDATE job SET state = 'closed' WHERE number = 2;
UPDATE job SET held = true WHERE number = 3;
DELETE FROM job WHERE number = 4;
UPDATE job SET item = md5('frame')::uuid, planned = '2027-02-01' WHERE number = 5;
UPDATE job SET number = 60, routing = routing - 0 WHERE number = 6;
UPDATE item SET code = 'panel' WHERE code = 'frame';
"""
SOURCE = """
[[sources]]
topic = "{prefix}.public.job"
joins = [{{ name = "item", topic = "{prefix}.public.item", on = {{ item = "id" }} }}]
open = {{ state = ["released"], held = [false] }}
finished = {{ state = ["closed"] }}
[sources.columns]
order_id = ["site", "number"]
product = "item.code"
quantity = "units"
delivered = "done"
due = ["promised", "planned"]
weight = "urgency"
operations = "routing"
"""
QUERY = """
SELECT site || '/' || number, trim(code), units, done, urgency, jsonb_array_length(routing),
    coalesce((promised AT TIME ZONE 'Europe/Warsaw')::date, planned::date)
FROM job JOIN item ON item.id = job.item WHERE state = 'released' AND NOT held
"""
NO_SCHEMAS = {"key.converter.schemas.enable": False, "value.converter.schemas.enable": False}
SETTINGS = {
    "as deployed": {},
    "no schemas": NO_SCHEMAS | {"decimal.handling.mode": "string"},
    "connect times": {"time.precision.mode": "connect", "decimal.handling.mode": "double"},
    "iso times": {"time.precision.mode": "isostring"},
    "structured times": {"time.precision.mode": "structured"},
    "flattened": {
        "transforms": "unwrap",
        "transforms.unwrap.type": "io.debezium.transforms.ExtractNewRecordState",
    },
    "cloud events": {"value.converter": "io.debezium.converters.CloudEventsConverter"},
}


@pytest.mark.parametrize("settings", SETTINGS)
def test_json(pipeline, settings):
    assert_orders_follow_the_tables(pipeline, SETTINGS[settings])


def test_avro_through_a_real_registry(pipeline):
    with Processes() as processes:
        apicurio = Apicurio(processes)
        registry = RegistrySettings(apicurio.url)
        assert_orders_follow_the_tables(pipeline, apicurio.connector_settings, registry)
        with pytest.raises(InvalidEventError, match="not found"):
            run(SchemaRegistry(registry).schema(999))


def assert_orders_follow_the_tables(pipeline, settings, registry=None):
    plant = parse_plant((PLANT + SOURCE).format(prefix=pipeline.name))
    pipeline.database.execute(SCHEMA)
    pipeline.add_source(settings | {"table.include.list": "public.job,public.item"})

    def sampled():
        sample, day = (
            run(sample_sources(plant, pipeline.kafka, registry)),
            Calendar(plant).local_date,
        )
        assert not sample.faults
        return {
            (
                o.order_id,
                o.product,
                o.quantity,
                o.delivered,
                o.weight,
                len(o.operations),
                day(o.due),
            )
            for o in sample.orders
        }

    for changes in ("", CHANGES):
        pipeline.database.execute(changes)
        expected = set(pipeline.database.execute(QUERY))
        with contextlib.suppress(TimeoutError):
            wait_until(lambda expected=expected: sampled() == expected, timeout=60)
        assert sampled() == expected


@pytest.mark.parametrize("with_type", [False, True])
def test_the_outbox_router_works_with_the_setting_that_its_refusal_names(pipeline, with_type):
    setting = "transforms.outbox.table.fields.additional.placement"
    order = {"order_id": "A", "product": "board", "quantity": 5, "due": "2027-01-20"}
    pipeline.database.execute(
        "CREATE TABLE outbox (id uuid PRIMARY KEY, aggregatetype text, aggregateid text, "
        "type text, payload jsonb)"
    )
    pipeline.database.execute(
        "INSERT INTO outbox VALUES (gen_random_uuid(), %s, 'A', 'retakt.order.created.v1', %s)",
        [pipeline.name, json.dumps(order)],
    )
    router = {
        "table.include.list": "public.outbox",
        "transforms": "outbox",
        "transforms.outbox.type": "io.debezium.transforms.outbox.EventRouter",
    }
    pipeline.add_source(router | ({setting: "type:header"} if with_type else {}))
    topic = f"outbox.event.{pipeline.name}"
    wait_until(lambda: topic in list_topics(pipeline.kafka), "the topic")
    [record] = wait_until(lambda: run(records(pipeline.kafka, topic)), "the event")

    if with_type:
        assert decode_event(record.value, record.headers).data.quantity == 5
    else:
        assert (
            decode_event(record.value, record.headers, "retakt.order.created.v1").data.quantity == 5
        )
        with pytest.raises(InvalidEventError, match=f"{setting}=type:header"):
            decode_event(record.value, record.headers)


async def records(kafka, topic):
    async with open_logs(kafka) as logs:
        ends = await logs.ends(await logs.partitions([topic]))
        return [record async for record in logs.read({}, ends)]
