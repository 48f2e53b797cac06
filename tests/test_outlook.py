"""The outlook, its remedies, looking ahead, and cost."""

from dataclasses import replace

import pytest

from blend.domain.case import Case, Expected, Limit
from blend.domain.settings import Settings
from blend.planning.progress import silent
from blend.studies.outlook import Prospect, look_out
from blend.studies.purchase import advise, ideal_stock
from blend.studies.remedies import find_remedies
from blend.studies.replay import replay_history
from blend.studies.replay_summary import caveats
from blend.studies.tightening import next_notches, slack
from blend.ui.state import Workspace
from tests.cases import bales, case, folder, pile, planned, tiny
from tests.commands import run, run_json
from tests.screens import edit, labelled, open_page, rerun, said, workspace_on

# Rosa needs 3 fine bales a mix, 6 an application. The 20 last three; five need 30.
SCARCE = tiny("E05F 20, E05M 500", mixes=2, previous="E05F 3, E05M 7", limits={"F": (30, 100)})
SCARCE_TABLES = {
    "stock": "code,origin,bales\nE05F,1,20\nE05M,1,500\n",
    "blends": "blend,bales_per_mix\nRosa,10\n",
    "demand": "blend,mixes\nRosa,2\n",
    "previous": "blend,code,origin,bales\nRosa,E05F,1,3\nRosa,E05M,1,7\n",
    "limits": "blend,characteristic,class,min_pct,max_pct,spec_max_pct\nRosa,micronaire,F,30,100,60\n",
}


def prospect(application, horizon=5, step=100, **more):
    return Prospect.of(Case((application,), **more), application, Settings(max_step=step), horizon)


def test_a_known_run_out_and_the_size_of_each_remedy():
    outlook = look_out(prospect(SCARCE))
    assert outlook.trouble.application.number == 4
    assert "needs at least 3 bales of Micronaire F" in str(outlook.headline)
    assert [(c.name, c.runs_out) for c in outlook.lasting() if c.characteristic == "micronaire"] == [
        ("F", 4),
        ("M", None),
    ]
    remedies = find_remedies(outlook, silent)
    assert (remedies.step, remedies.limits, remedies.mixes) == (None, 10, {"Rosa": 4})
    assert (remedies.purchase.arrivals, remedies.purchase.least) == ({1: bales("E05F 10")}, pytest.approx(10))


def test_a_wider_step_where_that_is_what_helps():
    leaving = tiny("E05M 500", previous="E05F 2, E05M 8")
    remedies = find_remedies(look_out(prospect(leaving, 2, step=5)), silent)
    assert (remedies.step, remedies.limits, remedies.purchase.bales) == (20, None, bales("E05F 4"))


def test_expected_demand_arrivals_and_withdrawals():
    assert look_out(prospect(SCARCE, arrivals={4: bales("E05F 10")})).trouble is None
    assert look_out(prospect(SCARCE, arrivals={2: bales("E05F -99")})).trouble.application.number == 2
    assert look_out(prospect(SCARCE, coming_orders={2: {"Rosa": 5}})).trouble.application.number == 2


def test_the_cheapest_purchase():
    priced = replace(
        SCARCE,
        stock=bales("E05F 12, A05F 8, E05M 500"),
        prices={pile("E05F"): 900, pile("A05F"): 700, pile("E05M"): 100},
    )
    purchase = advise(prospect(priced), silent)
    assert (purchase.bales, purchase.cost) == (bales("A05F 10"), 7000)


def test_a_purchase_of_a_class_that_the_mill_never_had():
    assert advise(prospect(tiny("E05M 500", limits={"G": (20, 100)}), 3), silent).bales == bales("E05G 6")


def test_no_purchase_mends_limits_that_contradict_the_step():
    assert advise(prospect(replace(SCARCE, previous={"Rosa": bales("E05M 10")}), step=5), silent) is None


def test_the_command(tmp_path):
    path = folder(tmp_path, **SCARCE_TABLES)
    status, found = run_json("outlook", path, "--horizon", 5)
    assert (status, found["first_trouble"], len(found["applications"])) == (3, 4, 5)
    assert found["purchase"] == [{"code": "E05F", "origin": "1", "bales": 10, "application": 1}]
    assert "Buy 10 bales. No fewer will do." in run("outlook", path).stdout
    (path / "arrivals.csv").write_text("application,code,origin,bales\n1,E05F,1,10\n")
    status, found = run_json("outlook", path)
    assert (status, found["first_trouble"], found["purchase"]) == (0, None, [])


def test_looking_ahead_avoids_a_dead_end():
    """All the fine cotton is about to leave, and Rosa can step down only one bale at a time."""
    today = replace(
        tiny("E05F 100, E05M 100", previous="E05F 2, E05M 8"),
        following=Expected({"Rosa": 1}, bales("E05F -100")),
    )
    blind, seeing = (planned(today, max_step=10, lookahead=look) for look in (False, True))
    assert (blind.mixes["Rosa"][pile("E05F")], seeing.mixes["Rosa"][pile("E05F")]) == (3, 1)
    assert [planned(plan.following(today.following), max_step=10).status for plan in (blind, seeing)] == [
        "breaches",
        "ok",
    ]
    assert "no plan that keeps the next" in str(planned(today, max_step=5, lookahead=True).notices[0])


def test_the_sample_with_look_ahead():
    replay = replay_history(case("sample").applications, Settings(lookahead=True))
    assert replay.model.breaches == 0
    assert replay.model.drift <= 150
    assert any("knew each next application" in str(text) for text in caveats(replay))


def specified(limit, stock="E05F 30, E05M 70"):
    application = tiny(stock, size=20)
    return replace(
        application,
        blends={
            "Rosa": replace(
                application.blends["Rosa"],
                limits={("micronaire", "F"): limit, ("micronaire", "M"): Limit(spec_std_pct=60)},
            )
        },
    )


@pytest.mark.parametrize(("fine", "points", "least"), [(40, 5, 28), (26, 2, 25)])
def test_the_next_notch_is_the_largest_that_holds(fine, points, least):
    """Five applications at 23% or 25% take 25 fine bales; at 28%, 30."""
    application = specified(Limit(23, 100, 35, 40, 90), f"E05F {fine}, E05M 200")
    assert slack(application.blends["Rosa"]) == [12, 10]
    [notch] = next_notches(look_out(prospect(application)), silent)
    assert (notch.points, notch.tightened.limit("micronaire", "F").min_pct) == (points, least)


def test_the_ideal_stock():
    assert [
        (own.name, own.bales, own.ideal) for own in ideal_stock(prospect(specified(Limit(spec_std_pct=40))))
    ] == [("F", 30, 40), ("M", 70, 60)]


@pytest.mark.parametrize("method", ["best", "round", "exact"])
def test_the_cost_weight_keeps_the_dearer_cotton(method):
    priced = tiny("E05F 50, E05M 50", prices={pile("E05F"): 1000, pile("E05M"): 800})
    even, cheap = (planned(priced, cost_weight=weight, method=method) for weight in (0, 1))
    assert (even.cost, cheap.cost, cheap.mixes["Rosa"]) == (9000, 8000, bales("E05M 10"))
    assert planned(priced, cost_weight=0.1, method=method).audit.objective == pytest.approx(0.5)


def test_the_page_buys_and_tightens(tmp_path):
    workspace = workspace_on(folder(tmp_path, **SCARCE_TABLES), choices={"outlook-tab": "remedies"})
    app = open_page("outlook", workspace)
    assert "application 4" in said(app.warning)
    for label in ("Compare the remedies", "Add to the expected arrivals"):
        rerun(labelled(app.button, label).click())
    assert "No trouble in sight" in said(app.success)
    workspace.choices["outlook-tab"] = "tightening"
    app = open_page("outlook", workspace)
    for label in ("Find the next notch", "Try it"):
        rerun(labelled(app.button, label).click())
    assert workspace.application.blends["Rosa"].limit("micronaire", "F").max_pct == 95
    assert said(app.title) == "Mixes ordered"


def test_the_expected_demand_is_typed_on_the_page():
    workspace = Workspace(choices={"outlook-tab": "expected", "horizon": 2})
    app = edit(open_page("outlook", workspace), edited_rows={0: {"0": 100}})
    assert "application 2" in said(app.error)


def test_a_purchase_covers_a_withdrawal_that_would_take_it():
    wanted = prospect(SCARCE, 2, arrivals={2: bales("E05F -30")})
    assert advise(wanted, silent).bales == bales("E05F 22")


def test_trying_the_step_widens_a_classs_own_step_too(tmp_path):
    tables = {
        "stock": "code,origin,bales\nE05M,1,500\n",
        "limits": "blend,characteristic,class,min_pct,max_pct,max_step_pct\nRosa,micronaire,F,0,100,10\n",
    }
    app = open_page(
        "outlook",
        workspace_on(folder(tmp_path, **SCARCE_TABLES | tables), choices={"outlook-tab": "remedies"}),
    )
    for label in ("Compare the remedies", "Try this step"):
        rerun(labelled(app.button, label).click())
    assert "No trouble in sight" in said(app.success)
