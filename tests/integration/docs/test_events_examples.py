import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]


def test_the_producer_and_the_subscriber_of_the_manual_work(retakt):
    text = (ROOT / "docs" / "events.md").read_text(encoding="utf-8")
    producer, subscriber = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    retakt.worker(ROOT / "tests" / "cases" / "tiny" / "plant.toml")
    python = [sys.executable, "-c"]
    listener = retakt.start("subscriber", program=[*python, subscriber])
    sender = retakt.start("producer", program=[*python, producer])
    assert sender.process.wait(120) == 0
    listener.wait_until(lambda: "revision 1: R1: 90 on 2027-01-06" in listener.log, timeout=120)
