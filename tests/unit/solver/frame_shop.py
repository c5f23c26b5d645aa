"""The `tiny-routing` plant: a frame is cut after a setup, and painted two periods later.

Cutting takes 6 minutes and the setup an hour, so 8 hours cut 70 frames, or 80 with no setup.
They paint 100.
"""

from retakt_solver import (
    CapacityException,
    Operation,
    Order,
    Plant,
    Problem,
    Product,
    Run,
    Stage,
    Task,
)

HOUR, CUT, PAINT = 3_600, 360, 288
FRAME = Operation("cut", CUT, setup=HOUR), Operation("paint", PAINT, wait=2)


def frames(name, quantity, due, **terms):
    return Order(name, "frame", quantity, due, **terms)


def one_off(name, quantity, due, *operations, **terms):
    return Order(name, "jig", quantity, due, operations=operations, **terms)


def cut_in(period, units, painted=None):
    """A run of frames that began in `period`."""
    paint = Task(2, "paint", (painted or period + 2,), PAINT)
    return Run(units, period, (Task(1, "cut", (period,), CUT, HOUR), paint))


def shop(*orders, cut=None, paint=None, lot=1, **settings):
    """`cut` and `paint` give hours by period, or by (first, last)."""
    stages = [_stage("cut", cut or {}), _stage("paint", paint or {})]
    plant = Plant(stages, [Product("frame", lot=lot, operations=FRAME)])
    return Problem(plant, orders, **{"now": 2, "max_earliness": 2} | settings)


def _stage(name, hours):
    spans = ((t if isinstance(t, tuple) else (t, t), round(n * HOUR)) for t, n in hours.items())
    return Stage(name, 8 * HOUR, [CapacityException(*span, ticks) for span, ticks in spans])
