import json
import runpy
import shutil
import subprocess
import tomllib
from pathlib import Path

import jsonschema
import pytest
import yaml

from retakt_schemas.envelope import encode_output
from retakt_worker.planning.dispatch import Work
from retakt_worker.stream.dispatch_records import key_of, rows_of, value_of
from tests.unit.planning.shop import MONDAY, Shop

ROOT = Path(__file__).parents[3]
SCHEMAS, CASES = ROOT / "schemas", ROOT / "tests" / "cases"
NODE = ROOT / ".cache" / "node"
VALIDATE = """
const {Parser} = require("@asyncapi/parser");
new Parser().validate(require("fs").readFileSync(0, "utf8")).then(found => console.log(
  JSON.stringify(found.filter(each => each.severity <= 1).map(each => each.message))));
"""


def validator(name):
    schema = json.loads((SCHEMAS / "json" / f"{name}.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def test_the_generated_files_are_current():
    documents = runpy.run_path(str(SCHEMAS / "generate.py"))["documents"]()
    stored = [SCHEMAS / "asyncapi.yaml", *(SCHEMAS / "json").iterdir()]
    found = {path.relative_to(SCHEMAS).as_posix(): path.read_text() for path in stored}
    assert found == documents, "run: python schemas/generate.py"


@pytest.mark.slow
def test_asyncapis_own_parser_accepts_the_document():
    if not (shutil.which("node") and (NODE / "node_modules" / "@asyncapi").exists()):
        pytest.skip("needs: npm install --prefix .cache/node @asyncapi/parser")

    def faults(text):
        done = subprocess.run(
            ["node", "-e", VALIDATE], cwd=NODE, input=text, text=True, capture_output=True
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    text = (SCHEMAS / "asyncapi.yaml").read_text()
    assert faults(text) == []
    assert faults(text.replace("action: send", "action: shout"))


def test_the_schemas_accept_a_real_case():
    plant = tomllib.loads((CASES / "churn" / "plant.toml").read_text())
    validator("plant").validate(json.loads(json.dumps(plant, default=str)))
    events = list(map(json.loads, (CASES / "churn" / "events.jsonl").read_text().splitlines()))
    validators = {name: validator(name) for name in {event["type"] for event in events}}
    assert len(validators) == 3
    for event in events:
        validators[event["type"]].validate(event["data"])


def test_the_schemas_accept_what_is_published():
    shop = Shop(max_earliness=1)
    shop.create("A", 100, due=1).create("B", 100, due=1).create("C", 1, due=1, product="?")
    revision = shop.plan()
    for data in (revision.schedule, revision.inventory):
        [message] = encode_output(data, MONDAY)
        validator(data.event_type).validate(json.loads(message)["data"])


def test_the_document_describes_the_flat_dispatch_records():
    document = yaml.safe_load((SCHEMAS / "asyncapi.yaml").read_text())
    message = document["components"]["messages"]["DispatchRecord"]
    work = Work("A", "board", 1, "assemble", MONDAY.date(), 10, 1.0)
    [(key, value)] = rows_of("shop", [work]).items()
    jsonschema.validate(json.loads(key_of(key)), message["bindings"]["kafka"]["key"])
    jsonschema.validate(json.loads(value_of(value)), message["payload"])


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("retakt.order.created.v1", {"order_id": "A", "product": "p", "quantity": 1}),
        ("retakt.order.modified.v1", {"order_id": "A", "quantity": None}),
        ("retakt.order.modified.v1", {"order_id": "A", "quantity": -1}),
        ("retakt.capacity.changed.v1", {"stage": "s", "from": "2027-01-04", "to": "2027-01-04"}),
    ],
)
def test_the_schemas_refuse_what_the_worker_would(name, data):
    assert not validator(name).is_valid(data)
