"""Each move of the search, alone: what it is predicted to cost is what the audit finds."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.random_cases import awkward_case
from blend.domain.plan import Plan, Shortage
from blend.domain.rules.kind import Breakage
from blend.domain.settings import Settings
from blend.planning.piles.parameters import SearchParameters
from blend.planning.piles.problem import Guide, PileBounds, build_problem
from blend.planning.piles.search import search
from blend.planning.piles.supply import any_plan
from blend.planning.piles.swaps import Swaps
from blend.planning.solver import Solver
from tests.cases import bales, tiny

# Of like size, so that no term hides behind the rounding of another.
PARAMETERS = SearchParameters(
    class_tie=0.011,
    pile_tie=0.003,
    breach_penalties=Breakage._make(range(2, 2 + len(Breakage._fields))),
)


def recomputed(application, settings, swaps, x):
    audit, rank = Plan(application, settings, swaps.problem.to_mixes(x)).audit, swaps.problem.rank(x)
    assert not audit.faults
    ties = PARAMETERS.class_tie * rank.class_distance + PARAMETERS.pile_tie * rank.pile_distance
    cost = audit.objective + swaps.unit * (np.dot(PARAMETERS.breach_penalties, audit.breakage) + ties)
    for gives_way, most in swaps.problem.pile_bounds:
        cost += swaps.unit * getattr(PARAMETERS.breach_penalties, gives_way) * np.maximum(x - most, 0).sum()
    return cost + (swaps.problem.guide.cost(x) if swaps.problem.guide else 0)


def as_with_readings(problem, random):
    """Adds what a bale list brings: a guide, and caps on the piles."""
    blends, piles = problem.previous_piles.shape
    guide = Guide(
        value=random.normal(size=(piles, 3)),
        goal=random.normal(size=(blends, 3)),
        weight=random.random((blends, 3)),
        part=3 * random.random((blends, piles)),
        part_weight=random.random((blends, piles)),
    )
    caps = [PileBounds(turn, random.integers(4, size=(blends, piles))) for turn in ("last", "early")]
    return replace(problem, guide=guide, pile_bounds=caps)


def moves(swaps, kind):
    everyone, allowed = np.arange(len(swaps.x)), np.ones(swaps.x.shape, dtype=bool)
    blend, pile, cost = getattr(swaps, f"{kind}_costs")(everyone, swaps.x > 0, allowed)
    for i, j in np.argwhere(np.isfinite(cost)):
        traded = [(blend[i], pile[i], pile[j]), (blend[j], pile[j], pile[i])] if kind == "trade" else None
        yield traded or [(blend[i], pile[i], j)], cost[i, j]


@pytest.mark.parametrize("kind", ["swap", "trade"])
@pytest.mark.parametrize("readings", [False, True])
def test_a_moves_predicted_cost_is_its_recomputed_cost(kind, readings):
    random, checked = np.random.default_rng(1), 0
    for seed in range(40):
        application, settings = awkward_case(seed, most_piles=8, most_blends=3, most_size=12)
        if isinstance(start := any_plan(application, Solver.of(settings)), Shortage):
            continue
        problem = build_problem(application, settings)
        swaps = Swaps(as_with_readings(problem, random) if readings else problem, start, PARAMETERS)
        for _move in range(6):
            if possible := list(moves(swaps, kind)):
                exchanged, predicted = possible[random.integers(len(possible))]
                before = recomputed(application, settings, swaps, swaps.x)
                for swap in exchanged:
                    swaps.swap(*swap)
                after = recomputed(application, settings, swaps, swaps.x)
                assert after - before == pytest.approx(predicted, abs=1e-4 * swaps.unit), seed
                checked += 1
    assert checked > 50


def test_the_search_alone_brings_a_mean_into_its_range():
    application = tiny("E05F 100, E05M 100", means=(4.0, None))
    problem = build_problem(application, Settings())
    without_drift = problem.from_mixes({"Rosa": bales("E05F 5, E05M 5")})
    mixes = problem.to_mixes(search(problem, without_drift, lambda done: None))
    assert mixes == {"Rosa": bales("E05F 2, E05M 8")}
