"""Quotes over HTTP, and their limit."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from retakt_worker.web.quote_limit import QuoteLimit, TooManyQuotesError
from tests.integration.web.client import TINY_API
from tests.integration.web.plants import order

JSON = "application/json"


def test_a_quote_is_the_first_day_with_room(host, plants):
    # The plant makes 100 a day, and Monday and Tuesday are full.
    site = host(plants.plan([order("A", 100, "2027-01-04"), order("B", 100, "2027-01-05")]))
    assert site.quote("board", 30).json == {
        "product": "board",
        "quantity": 30,
        "date": "2027-01-06",
        "exact": True,
        "reason": None,
    }


@pytest.mark.parametrize(
    ("body", "content_type", "status", "cause"),
    [
        ('{"product": "lid", "quantity": 1}', JSON, 400, "the plant makes no 'lid'"),
        ('{"product": "board", "quantity": 12.5}', JSON, 400, "12.5 is not a whole number"),
        ('{"product": "board", "quantity": 0}', JSON, 400, "quantity"),
        ('{"product": "board", "quantity": 1e999}', JSON, 400, "quantity"),
        ('{"product": "board"}', JSON, 400, "quantity"),
        ('{"product": "board",', JSON, 400, "JSON"),
        ("", JSON, 400, "JSON"),
        (b"\xff\xfe", JSON, 400, "JSON"),
        pytest.param("[" * 5000, JSON, 400, "JSON", id="nested"),
        pytest.param(" " * 20_000, JSON, 413, "16384 bytes", id="large"),
        ('{"product": "board", "quantity": 1}', "text/plain", 415, JSON),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(host, plants, body, content_type, status, cause):
    answer = host(plants).ask("POST", f"{TINY_API}/quotes", body, content_type=content_type)
    assert answer.status == status
    assert cause in answer.json["error"]


def test_a_second_quote_is_refused_while_one_runs_and_other_routes_go_on(host, plants):
    begun, may_end, quote = threading.Event(), threading.Event(), plants.quote

    async def held_quote(*asked):
        begun.set()
        await asyncio.to_thread(may_end.wait, 120)
        return await quote(*asked)

    plants.quote = held_quote
    site = host(plants)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(site.quote, "board", 10)
        try:
            assert begun.wait(120)
            second = site.quote("board", 10)
            assert site.get("/healthz").status == 200
        finally:
            may_end.set()
    assert (second.status, second.headers["Retry-After"]) == (429, "1")
    assert first.result().json["date"] == "2027-01-04"


class Caller:
    """Asks without pause, on a clock of its own."""

    def __init__(self):
        self.time = 0.0
        self.limit = QuoteLimit(lambda: self.time)

    def quotes_answered(self, seconds_each, during):
        answered, end = 0, self.time + during
        while self.time < end:
            try:
                with self.limit.turn():
                    self.time += seconds_each
                answered += 1
            except TooManyQuotesError as refusal:
                self.time += refusal.retry_after
        return answered


@pytest.mark.parametrize("seconds", [0.7, 5, 30])
def test_hard_quotes_take_about_half_the_time_and_no_more(seconds):
    assert 0.4 < Caller().quotes_answered(seconds, during=3600) * seconds / 3600 < 0.51


def test_easy_quotes_come_twenty_at_once_and_then_sixty_a_minute():
    caller = Caller()
    caller.time += 86_400
    assert caller.quotes_answered(0.001, during=0.5) == 20
    assert caller.quotes_answered(0.001, during=60) == 60


def test_a_quote_that_fails_gives_up_its_turn():
    caller = Caller()
    with pytest.raises(ZeroDivisionError), caller.limit.turn():
        raise ZeroDivisionError
    assert caller.quotes_answered(0.001, during=0.5) == 19
