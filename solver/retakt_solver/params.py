"""Every tuning number of the solver. None changes what is valid or what counts as proven.

Budgets count *work*, about one load looked at, or branch-and-bound nodes; never seconds.
"""

from dataclasses import dataclass, fields


@dataclass(frozen=True, slots=True)
class _Checked:
    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, int | float) and not value >= 0:
                raise ValueError(f"{type(self).__name__}.{field.name} is {value}: below 0")


@dataclass(frozen=True, slots=True)
class AnnealingParams(_Checked):
    """One cooling. Its energy is counted in moves, or in late jobs of mean weight."""

    per_late: float = 0.0
    per_cost: float = 1.0
    per_timing: float = 0.0
    """The weights in the energy of objectives 1, 3 and 4. Timing is in periods of a mean job."""
    step: float | None = 0
    """The late weight is limited to so much below the best schedule's. None sets no limit."""
    limit_price: float = 30
    """At first, of a late job above that limit."""
    temperature: tuple[float, float] = 0.3, 0.15
    """At the start and at the end."""
    price: float = 1.0
    """At first, of an overload the size of a typical job."""
    least_price: float = 0.1
    toll: float = 0.4
    """What any overload costs on top of its size, in typical jobs."""
    rise: float = 0.05
    fall: float = 0.015
    """By these shares a round raises the prices of overloads, and a valid one lowers all."""
    round: int = 90
    """The chains between two changes of the prices."""
    patience: int = 300
    """The rounds without a valid schedule after which the search goes back to the best."""
    links: int = 7
    """The most jobs that one chain moves."""
    slack: float = 0.4
    """A chain ends once it is this far over its threshold even without its overloads."""
    breadth: int = 8
    """The most starts that an ejected job tries before its due period, and after it."""
    tournament: int = 4
    """The most jobs of an overloaded stage and period from which one is chosen for ejection."""
    preference: float = 3
    """How much rather a job is ejected if it can move for nothing."""
    noise: float = 0.3
    """How much chance may add to a penalty when starts are compared, as a share of it."""
    at_overload: float = 0.45
    at_late: float = 0.3
    """The chances that a chain begins in an overload, or else with a late job."""
    to_reference: float = 0.42
    """The chance that a moved job which begins a chain goes back to where it was."""


@dataclass(frozen=True, slots=True)
class PackingParams(_Checked):
    """The methods for a part in which every job is one run, and loads one period."""

    most_jobs: int = 400
    most_periods: int = 150
    """A part with more is left to the other methods."""
    columns: int = 4096
    """Of the knapsack solver's table of bounds."""
    nodes: int = 2_000_000
    """Of the knapsack solver, for one pattern."""
    passes: int = 10
    """Of value correction."""
    exponent: float = 1.03
    """A job is worth its size to this power, so that large jobs go first."""
    penalty: float = 1.3
    """How many times more a job earns if it found no room."""
    correction: float = 0.5
    """The most that a pass moves a job's value towards what it earned."""
    rounds: int = 200
    """Of column generation, for one LP."""
    smoothing: float = 0.6
    """The share of the best prices so far in the next ones."""
    dive: int = 2
    """The LPs of one dive, for each period."""
    patterns: int = 2_000
    """Of the set packing model."""


@dataclass(frozen=True, slots=True)
class ServiceParams(_Checked):
    """Objectives 1 and 2. Each round has twice the work of the one before."""

    share: float = 0.9
    """Of the time left, what they may take. The rest is for objectives 3 and 4."""
    work: int = 20_000
    """For each job, of one cooling in the first round."""
    nodes: int = 200
    """Of a MILP in the first round."""
    knapsack_nodes: int = 5_000_000
    """Of the knapsack solver, to choose the late jobs."""
    knapsack_covers: int = 32
    """With more covers than this, only HiGHS chooses them."""
    few_jobs: int = 45
    """So few get the exact model at once."""
    large: float = 0.25
    """Among more, the size from which a job is exact in the first model. The others are fluid."""
    wide: int = 10
    patterns: int = 1_000
    """The variables of a pattern model."""
    crowded: float = 0.9
    shared: float = 0.6
    """It is solved if its jobs take that much of an interval, and their windows span this much."""
    most_starts: int = 40_000
    """No model is built of jobs that have more starts than this between them."""
    packing: AnnealingParams = AnnealingParams(
        step=float("inf"), temperature=(0.3, 0.3), rise=0.15, toll=0.6, patience=10**9
    )
    """To have all of some jobs on time."""
    tightening: AnnealingParams = AnnealingParams(
        per_cost=0, step=1, temperature=(0.1, 0.1), rise=0.1, toll=0.1, patience=10_000
    )
    """To have just less late than so far."""
    exchanging: AnnealingParams = AnnealingParams(
        per_late=1, per_cost=0, step=None, temperature=(0.15, 0.03), toll=0.1, at_late=0.7
    )
    """To have much less late."""


@dataclass(frozen=True, slots=True)
class StabilityParams(_Checked):
    """Objective 3, and the steady cost."""

    work: int = 300_000
    most_work: int = 20_000_000
    coolings: int = 4
    exact_jobs: int = 12
    exact_wait: int = 60
    exact_nodes: int = 500
    annealing: AnnealingParams = AnnealingParams(price=0.3, temperature=(2, 0.15))
    steady: AnnealingParams = AnnealingParams(step=None, temperature=(3, 0.2))


@dataclass(frozen=True, slots=True)
class TimingParams(_Checked):
    """Objective 4."""

    work: int = 3_000
    """For each job that is new, changed or moved."""
    most_work: int = 20_000_000
    annealing: AnnealingParams = AnnealingParams(
        per_cost=30, per_timing=1, temperature=(0.3, 0.01), price=2, toll=0.25, patience=100
    )


@dataclass(frozen=True, slots=True)
class Params:
    service: ServiceParams = ServiceParams()
    packing: PackingParams = PackingParams()
    stability: StabilityParams = StabilityParams()
    timing: TimingParams = TimingParams()
    off: frozenset[str] = frozenset()
    """The steps to leave out, by their names in the statistics."""
