"""The tuning numbers of the search. None changes what is valid or what counts as proven.

Budgets count *work*, about one load looked at, or branch-and-bound nodes; never seconds.
"""

import math
from dataclasses import dataclass, fields, replace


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
    temperature: float = 2.0
    cooling: float = 0.08
    """At the start, and the share of that which is left at the end."""

    step: float | None = 0
    """The late weight is limited to so much below the best schedule's. None sets no limit."""
    limit_price: float = 1_000
    """At first, of a late job above that limit."""
    limit_rise: float = 0.02
    limit_fall: float = 0.0005
    """By these shares an update changes that price, if the limit is passed and if it is not."""

    price: float = 10
    least_price: float = 0.1
    """Of an overload the size of a typical job: at first, and at least."""
    toll: float = 0.3
    """What any overload costs on top of its size, in typical jobs."""
    chains: int = 80
    """Between two updates of the prices."""
    rise: float = 0.05
    """By this share an update raises the price of each overload."""
    fall: float = 0.015
    drift: float = 0.0005
    """By these shares it lowers every price, if there is no overload and if there is one."""
    haste: float = 300
    most_urgency: float = 8
    """With each `haste` chains of an excursion, overloads get as much attention again."""

    patience: float = 2_000
    """The chains after which an excursion loses the moves that cause its overloads."""
    lenience: float = 0.6
    """The share of its penalties that an excursion's first chain is spared."""
    tenure: int = 20
    """For so many chains, the job that began the excursion is not ejected."""

    at_overload: float = 0.45
    at_pending: float = 0.3
    at_late: float = 0.15
    """The chances that a chain begins in an overload, or else with a job that the excursion has
    moved, or else with a late job. Otherwise it begins with any job that is late, moved or new."""
    to_reference: float = 0.8
    """The chance that a job which begins a chain goes back to where it was."""
    links: int = 4
    """The most jobs that one chain moves."""
    slack: float = 0.3
    """A chain ends once it is this far over its threshold even without its overloads."""
    breadth: int = 32
    """The most starts that an ejected job tries before its due period, and after it."""
    tournament: int = 8
    """The most jobs of an overloaded stage and period from which one is chosen for ejection."""
    preference: float = 3
    """How much rather a job is ejected if it can move for nothing."""
    noise: float = 0.3
    """How much chance may add when starts or jobs are compared, as a share of the penalty."""


_TIGHTENING = AnnealingParams(
    per_cost=0,
    temperature=0.1,
    cooling=1,
    step=1,
    limit_price=25,
    limit_rise=0.04,
    limit_fall=0.002,
    price=1.5,
    toll=0.05,
    rise=0.1,
    drift=0.002,
    haste=math.inf,
    patience=math.inf,
    lenience=0,
    tenure=0,
    at_overload=0.6,
    at_pending=0,
    at_late=0.25,
    links=3,
    breadth=8,
    tournament=3,
    noise=0.2,
)
_REARRANGING = AnnealingParams(links=2, at_overload=0.65, chains=35, haste=100)
_REHEATING = replace(_REARRANGING, temperature=8, cooling=0.03)
_POLISHING = AnnealingParams(temperature=0.4, cooling=0.35, price=4, patience=200, at_pending=0.9)
_PACKING = replace(_TIGHTENING, per_cost=1, step=math.inf, temperature=0.3, toll=0.3, links=5)
_EXCHANGING = replace(
    _TIGHTENING,
    per_late=1,
    step=None,
    temperature=0.15,
    cooling=0.2,
    rise=0.05,
    at_late=0.7,
)
_TIMING = AnnealingParams(
    per_cost=30, per_timing=1, temperature=0.3, cooling=0.03, price=3, lenience=0, at_pending=0
)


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
    core: int = 32
    core_columns: int = 2**16
    core_nodes: int = 200_000
    """To fill a period, so many of the jobs that found no room go to the knapsack solver, with so
    many columns and nodes."""
    rounds: int = 200
    """Of column generation, for one LP."""
    smoothing: float = 0.6
    """The share of the best prices so far in the next ones."""
    dive: int = 2
    """The LPs of one dive, for each period."""
    dives: int = 4
    """So many, times 2 to the power of the round."""
    freed: tuple[int, int] = 3, 7
    """The least and the most periods that a dive from the best schedule fills again."""
    patterns: int = 2_000
    most_patterns: int = 8_000
    """Of the set packing model, at first and in the end."""
    model_nodes: int = 100
    """Its nodes, times 4 to the power of the round."""
    jobs_a_period: int = 6
    """With more than so many in an average period, no patterns are generated."""
    rounds_alone: int = 4
    """The round from which MaxSL is tried as well."""


@dataclass(frozen=True, slots=True)
class ServiceParams(_Checked):
    """Objectives 1 and 2. Each round has twice the work of the one before."""

    share: float = 0.9
    """Of the time left, what they may take. The rest is for objectives 3 and 4."""
    work: int = 20_000
    most_work: int = 40_000_000
    """Of one cooling in the first round: for each job, and in all."""
    model_work: int = 100_000_000
    """Of a MILP in the first round, as in `Stop`. Each round has four times as much."""
    work_after_model: int = 8
    most_after_model: int = 8
    """After a MILP, a cooling has this work for each of the MILP's (see `Outcome`), but at most so
    many times its usual work."""
    entries: int = 400_000
    """No MILP with more is built."""
    recursion: int = 50_000_000
    """The most steps of dynamic programming for a single cover."""
    knapsack_nodes: int = 5_000_000
    """Of the knapsack solver in the first round. Each round has four times as many."""
    knapsack_covers: int = 32
    knapsack_jobs: int = 2_000
    """The knapsack solver chooses the late jobs if there are no more covers and jobs than this."""
    selection_nodes: int = 200
    """Of HiGHS, to choose them."""
    many_jobs: int = 400
    patience: float = 0.2
    """A part with more jobs, whose gap is more than its lightest job, is far from a proof. It is
    given up once that gap has not fallen for this share of the time left."""
    few_weights: int = 8
    """With no more different weights than this, `exchanging` is of use only in the first round."""
    few_starts: int = 300
    """MinME is built for a part whose jobs times their earliness come to no more."""
    exact_jobs: int = 56
    exact_growth: int = 6
    """Beside those that found no room, so many jobs are exact in MaxSL; or, if that is more,
    `exact_growth` times 3 to the power of the round."""
    wide: int = 10
    """The pattern model is tried around a job whose window has more periods than this."""
    crowd: int = 2
    crowded: float = 0.8
    shared: float = 0.6
    """An interval is crowded if its largest jobs, `crowd` for each period, take the share `crowded`
    of a stage, and their windows span the share `shared` of it."""
    patterns: int = 1_000
    most_patterns: int = 16_000
    """The variables of a pattern model, at first and in the end."""
    pattern_nodes: int = 100
    """Its nodes, times 4 to the power of the round."""
    packing: AnnealingParams = _PACKING
    """To have all of some jobs on time."""
    tightening: AnnealingParams = _TIGHTENING
    """To have just less late than so far."""
    exchanging: AnnealingParams = _EXCHANGING
    """To have much less late."""


@dataclass(frozen=True, slots=True)
class StabilityParams(_Checked):
    """Objective 3, and the steady cost."""

    descent_share: float = 0.01
    """Annealing takes over once a pass of the descent improves no more of the jobs than this."""
    work: int = 35_000
    """Of the first round, for each job that has moved or waits for others."""
    most_jobs: int = 16
    most_moved: int = 60
    """The most of them that count in full: for the cost, and then for the moves alone."""
    further_share: float = 0.02
    """What each of the others counts for."""
    coupling: float = 1.5
    """The work grows with this power of their loads: several stages are harder to fit at once."""
    large_part: int = 600
    """A part of fewer jobs gets less, by the square root of its share of these."""
    least_work: int = 200_000
    most_work: int = 5_000_000
    """Of the first round in all."""
    growth: int = 4
    """Each round has so many times the work of the one before."""
    further_work: int = 8_000_000
    """After two rounds, a round that gained is followed by another if that takes no more work."""
    replicas: int = 2
    """The threads that make each cooling with other random choices. The best result is kept."""
    annealing: AnnealingParams = _REARRANGING
    reheating: AnnealingParams = _REHEATING
    """After a round that gained nothing: hot enough to change which jobs are late."""
    polishing: AnnealingParams = _POLISHING
    polishing_share: float = 0.4
    """Its work, as a share of the round's."""
    exact_jobs: int = 12
    """A steady part of at most so many jobs also gets the exact model."""
    exact_work: int = 500_000
    """Of its branch and bound."""


@dataclass(frozen=True, slots=True)
class TimingParams(_Checked):
    """Objective 4."""

    work: int = 3_000
    """For each job that is new, changed or moved."""
    most_jobs: int = 4_000
    """Among more there is little to gain on the descent."""
    annealing: AnnealingParams = _TIMING


@dataclass(frozen=True, slots=True)
class Params:
    service: ServiceParams = ServiceParams()
    packing: PackingParams = PackingParams()
    stability: StabilityParams = StabilityParams()
    timing: TimingParams = TimingParams()
    off: frozenset[str] = frozenset()
    """The steps to leave out, by their names in the statistics."""
