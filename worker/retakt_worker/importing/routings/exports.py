"""What the exports of routings and work centres say, apart from how they were written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

ZERO, ONE = Decimal(0), Decimal(1)
USUAL_HOURS = Decimal(8)
"""A work centre's day, until the planner gives it."""


@dataclass(frozen=True)
class Duration:
    """Days are kept apart, since a day of work is as long as its work centre's."""

    seconds: Decimal = ZERO
    days: Decimal = ZERO

    def __add__(self, other: "Duration") -> "Duration":
        return Duration(self.seconds + other.seconds, self.days + other.days)

    def __truediv__(self, units: Decimal) -> "Duration":
        return Duration(self.seconds / units, self.days / units)

    def __bool__(self) -> bool:
        return bool(self.seconds or self.days)

    def working_seconds(self, hours: Decimal) -> Decimal:
        return self.seconds + self.days * hours * 3600

    def working_days(self, hours: Decimal) -> Decimal:
        """For time that passes only while the work centre works, as in a queue."""
        return self.days + self.seconds / 3600 / hours

    def elapsed_days(self, hours: Decimal) -> Decimal:
        """For time that passes by night too, as in drying."""
        whole, rest = divmod(self.seconds / 3600, 24)
        return self.days + whole + min(rest / hours, ONE)


NO_TIME = Duration()


@dataclass(frozen=True)
class RoutingLine:
    label: str
    """Its number and name."""
    centre: str | None
    """None if it takes time only."""
    run: Duration = NO_TIME
    """For each unit."""
    setup: Duration = NO_TIME
    queue: Duration = NO_TIME
    """Working time before it."""
    wait: Duration = NO_TIME
    """Elapsed time after it."""
    move: Duration = NO_TIME
    """Working time after it."""
    lead: Duration = NO_TIME
    """How long outside work takes."""


@dataclass(frozen=True)
class WorkCentre:
    """A value is None where the export does not give it."""

    machines: int | None = None
    hours: Decimal | None = None
    efficiency: Decimal = ONE
    setup: Duration = NO_TIME
    """Added to each of its operations, as its queue is."""
    queue: Duration = NO_TIME
    outside: bool = False
    time_unit: str = ""
    """That of routing lines which name none."""
    name: str = ""


@dataclass(frozen=True)
class Choices:
    """What the user says about the exports where it cannot be told from them."""

    routing_columns: Mapping[str, str] = field(default_factory=dict)
    work_centre_columns: Mapping[str, str] = field(default_factory=dict)
    time_units: Mapping[str, str] = field(default_factory=dict)
    """By field, or under "" for all."""
    notation: Mapping[str, str] = field(default_factory=dict)
    """The encoding, decimal mark and date order, by their names in `TableOptions`."""
    routing_sheet: str | None = None
    work_centre_sheet: str | None = None
    wait: int | None = None
    """The least periods between operations at different work centres."""

    def over(self, earlier: "Choices") -> "Choices":
        return Choices(
            {**earlier.routing_columns, **self.routing_columns},
            {**earlier.work_centre_columns, **self.work_centre_columns},
            {**earlier.time_units, **self.time_units},
            {**earlier.notation, **self.notation},
            self.routing_sheet or earlier.routing_sheet,
            self.work_centre_sheet or earlier.work_centre_sheet,
            earlier.wait if self.wait is None else self.wait,
        )


Routings = dict[str, list[RoutingLine]]
"""By product."""
WorkCentres = dict[str, WorkCentre]
