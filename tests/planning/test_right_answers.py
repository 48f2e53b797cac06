"""The published answers (Zago, 2005), and the optimum of the sample's first application."""

from dataclasses import replace

import numpy as np
import pytest

from blend.domain.case import Application, Blend
from blend.domain.settings import Settings
from blend.planning.piles.problem import build_problem
from blend.planning.piles.rounding import round_bales
from tests.cases import bales, case, planned, tiny


def test_the_published_rounding():
    blends = {"1": Blend("1", 12), "2": Blend("2", 15)}
    application = Application(1, bales("A03M 13, A05M 2, B03M 22, B05M 23"), blends, {"1": 2, "2": 1})
    problem = build_problem(application, Settings())
    x = round_bales(problem, np.array([[1.27, 0.44, 4.91, 5.38], [3.00, 0.96, 4.87, 6.17]]))
    assert x.tolist() == [[1, 0, 5, 6], [3, 1, 5, 6]]
    assert (problem.stock - problem.orders @ x).tolist() == [8, 1, 7, 5]


@pytest.mark.parametrize(
    ("others", "taken"),
    [("B05M 9, D05F/2 9, K05F 9", "D05F/2"), ("B05M 9, A05G 9", "B05M")],
    ids=["the nearest type with the same category and micronaire", "else the nearest pile"],
)
def test_the_last_resort_of_rounding(others, taken):
    problem = build_problem(tiny(f"A05F 3, A05F/2 1, {others}", size=2, mixes=2), Settings())
    relaxed = np.zeros((1, len(problem.piles)))
    relaxed[0, :2] = 1.5, 0.5
    assert problem.to_mixes(round_bales(problem, relaxed)) == {"Rosa": bales(f"A05F 1, {taken} 1")}


@pytest.mark.parametrize("steadiness", [0, 0.3])
@pytest.mark.parametrize("method", ["best", "exact"])
def test_small_1_repeats_the_previous_mixes(method, steadiness):
    application = case("small-1").application()
    plan = planned(application, method=method, steadiness=steadiness)
    assert plan.mixes == application.previous
    assert plan.audit.drift == pytest.approx(0)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("method", ["best", "exact"])
def test_small_2(method, solver):
    plan = planned(case("small-2").application(), method=method, solver=solver)
    assert plan.mixes == {
        "Branca": bales("B05M 4, B05M/2 29"),
        "Azul": bales("C03M 30, C03M/2 33, C05M 12, C05M/2 6, C05G 3, C05G/2 6"),
    }
    assert plan.audit.drift == pytest.approx(0.216, abs=5e-4)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize(
    ("method", "drift", "bound"),
    [("round", "per-origin", 19.015), ("round", "overall", 18.762), ("best", "per-origin", 22.388)],
)
def test_the_relaxation_of_application_1(method, drift, bound, solver):
    plan = planned(case("sample").application(), method=method, drift=drift, steadiness=0, solver=solver)
    assert plan.bound == pytest.approx(bound, abs=5e-4)


@pytest.mark.parametrize(
    ("drift", "solver", "optimum"), [("per-origin", "highs", 22.453), ("overall", "cbc", 22.017)]
)
def test_the_optimum_of_application_1(drift, solver, optimum):
    """The proof ends the search, not the clock, so a busy machine gets the same answer."""
    plan = planned(
        case("sample").application(), method="exact", drift=drift, steadiness=0, solver=solver, time_limit=600
    )
    assert plan.status == "ok"
    assert plan.audit.drift == pytest.approx(optimum, abs=5e-4)
    assert plan.gap_pct < 0.01


@pytest.mark.fresh_plans
def test_best_keeps_the_rules_and_repeats_itself_whatever_the_order_of_the_rows():
    application = case("sample").application()
    plan = planned(application)
    assert plan.status == "ok"
    assert planned(replace(application, stock=dict(reversed(application.stock.items())))).mixes == plan.mixes


def test_best_beats_round_on_company():
    best, rounded = (planned(case("company").application(), method=method) for method in ("best", "round"))
    assert (best.status, rounded.status) == ("ok", "breaches")
    assert best.audit.drift < rounded.audit.drift / 2
