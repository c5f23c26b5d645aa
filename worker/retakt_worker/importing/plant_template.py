"""A first plant file, for a planner to fill in."""

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import starmap
from pathlib import Path
from zoneinfo import ZoneInfo

from retakt_schemas import OrderCreated
from retakt_schemas.fields import FIRST_DAY
from retakt_worker.importing.orders.order_reader import OrderFile
from retakt_worker.importing.routings.conversion import Shop
from retakt_worker.importing.routings.plant_text import product_text, stage_text, toml_value
from retakt_worker.importing.tables.spellings import distinct
from retakt_worker.terminal import counted

_DAY_SECONDS = 8 * 3600
_LOAD = 0.6
_LEAD = timedelta(days=28)
_TEMPLATE = """\
# A retakt plant file. `retakt check` validates it. A line that starts with # is a comment;
# settings that are commented out show the default or an example.

id = {id}

# How many working days before its due date an order's material arrives, and so how early it may
# start. "auto" finds the least that costs no late order. Give a number before going live with
# few orders.
max_earliness = "auto"

# "steady" weighs lateness against moving orders that were planned already, so the plan changes
# little from day to day. "fewest_late" moves as many as it takes to save one late order.
objective = "steady"
# late_cost = 10          # being late at all costs as much as ten more days of lateness
# move_cost = 1           # moving an order costs as much as a day of lateness

# Which unchanged orders may move when others change: REALL (any not yet begun), REMAT (those
# whose material has not arrived) or RENON (none).
# policy = "REALL"
# timing = "early"        # or "late": make orders as near to their due dates as can be
{fractions}
# time_limit = 30         # seconds for one solve

[calendar]
timezone = {zone}
start = {start}        # nothing is planned before this day
workdays = ["mon", "tue", "wed", "thu", "fri"]
holidays = []             # as [{year}-12-24, {year}-12-25]
# extra_days = []         # worked although not a workday
# day_starts = 06:00:00   # the default is midnight

{order_file}
{stages}
# Maintenance or overtime, both dates included:
# [[capacity]]
# stage = {stage}
# from = {start}
# to = {start}
# hours = 4               # and/or machines

{products}"""
_PLACEHOLDER_STAGE = """\
# PLACEHOLDER. Add one [[stages]] table for each group of like machines that can limit output.
[[stages]]
id = "assembly"
machines = 1
hours = 8                 # for each machine and working day
"""
_PLACEHOLDER_PRODUCTS = """\
# PLACEHOLDERS. `seconds` is the time that one unit takes at each stage that it visits, as
# { cutting = 40, assembly = 90.5 }. `lot` is the least portion of an order split over days.
"""
_IMPORTED_STAGES = """\
# The work centres. `hours` is for each machine and working day. `retakt import` loads newer
# exports, and keeps what you have changed here.
"""
_IMPORTED_PRODUCTS = """\
# The routings. `seconds` is for each unit, and `setup` is the seconds for each run. An operation
# starts `wait` working days after the one before it. One with no stage takes `periods` days and
# no machine. Add `lot = 20` to a product for the least portion of an order split over days.
"""
_FRACTIONS = 'fractions = "round_up"  # 12.5 units are planned as 13; the default is "refuse"'
_ORDER_FILE = """\
# How order exports are read. An option such as --column or --closed overrides what stands here.
"""
_ORDER_FILE_EXAMPLE = """\
# [order_file]
# columns = { due = "Ship by" }
# open = { Status = ["Released", "Started"] }
"""


def plant_template(name: str, file: OrderFile, shop: Shop | None = None) -> str:
    """Valid as it is. Without a `shop`, it has placeholders for a stage and the products' times."""
    orders, zone = file.orders, _local_zone()
    today = datetime.now(ZoneInfo(zone)).date()
    dues = sorted(date(order.due.year, order.due.month, order.due.day) for order in orders)
    # An old export can then be planned as of its own time.
    start = max(min([today, *(due - _LEAD for due in dues[:1])]), FIRST_DAY)
    if shop:
        stages = _IMPORTED_STAGES + "\n".join(starmap(stage_text, shop.stages.items()))
        products = _IMPORTED_PRODUCTS + "\n".join(starmap(product_text, shop.products.items()))
    else:
        stages, products = _PLACEHOLDER_STAGE, _placeholder_products(orders, dues)
    return _TEMPLATE.format(
        id=toml_value(name.strip() or "plant"),
        zone=toml_value(zone),
        start=start,
        year=today.year,
        fractions=_FRACTIONS if file.rounded else f"# {_FRACTIONS}",
        order_file=_ORDER_FILE + (file.settings or _ORDER_FILE_EXAMPLE),
        stages=stages,
        stage=toml_value(next(iter(shop.stages if shop else ()), "assembly")),
        products=products,
    )


def _placeholder_products(orders: Sequence[OrderCreated], dues: list[date]) -> str:
    """Sized so that the orders give a plan worth looking at."""
    seconds = _seconds(orders, dues)
    counts = Counter(order.product for order in orders)
    return _PLACEHOLDER_PRODUCTS + "\n".join(
        f"[[products]]              # in {counted(count, 'order')}\n"
        f"id = {toml_value(product)}\nlot = 1\nseconds = {{ assembly = {seconds} }}\n"
        for product, count in sorted(distinct(counts).items()) or [("my-product", 0)]
    )


def _seconds(orders: Sequence[OrderCreated], dues: list[date]) -> str:
    units = sum(order.quantity for order in orders)
    if not units:
        return "60"
    # The middle of the due dates, since exports have strays such as the year 2999.
    margin = len(dues) // 10
    days = max((dues[-1 - margin] - dues[margin]).days * 5 / 7 / 0.8, 5)
    large = sorted(order.quantity for order in orders)[-1 - margin] or 1
    seconds = max(_LOAD * _DAY_SECONDS * min(days / units, 1 / large), 1e-12)
    return f"{Decimal(f'{seconds:.2g}'):f}"


def _local_zone() -> str:
    names = (os.environ.get("TZ", "").lstrip(":"), os.path.realpath(Path("/etc/localtime")))
    for name in names:
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(name.rpartition("zoneinfo/")[2]).key
    return "UTC"
