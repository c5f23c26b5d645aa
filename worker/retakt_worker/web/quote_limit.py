"""Keeps quotes from starving planning."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_MOST_CREDIT = 20.0
_LEAST_COST = 1.0
_COST_OF_A_SECOND = 2.0


class TooManyQuotesError(Exception):
    def __init__(self, why: str, retry_after: int) -> None:
        super().__init__(f"{why}; try again in {retry_after} s")
        self.retry_after = retry_after


class QuoteLimit:
    """One quote at a time, paid from a credit that grows by one each second.

    A quote costs twice its seconds and at least one. In the long run that allows 60 quotes
    a minute and half of one core, however hard they are.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._credit = _MOST_CREDIT
        self._counted = clock()
        self._busy = False

    @contextmanager
    def turn(self) -> Iterator[None]:
        if self._busy:
            raise TooManyQuotesError("another quote is being worked out", 1)
        began = self._clock()
        self._credit = min(_MOST_CREDIT, self._credit + began - self._counted)
        self._counted = began
        if self._credit < _LEAST_COST:
            raise TooManyQuotesError("too many quotes", math.ceil(_LEAST_COST - self._credit))
        self._busy = True
        try:
            yield
        finally:
            self._busy = False
            self._credit -= max(_LEAST_COST, _COST_OF_A_SECOND * (self._clock() - began))
