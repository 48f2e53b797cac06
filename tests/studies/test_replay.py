"""Replaying a history, the simulated manual rule, and the studies."""

import re
from dataclasses import replace

import pytest

import blend
from blend.domain.case import Consumption
from blend.domain.settings import Settings
from blend.planning.progress import silent
from blend.studies import sweeps
from blend.studies.manual_rule import manual_plan
from blend.studies.replay import gaps, replay_history
from blend.studies.replay_summary import MILL, SIMULATED, rival
from tests.cases import bales, case, folder, history, history_tables, problems, tiny


@pytest.fixture(scope="module")
def sample():
    return replay_history(case("sample").applications, Settings())


def test_the_sample(sample):
    assert sample.mill.drift == pytest.approx(904.9, abs=0.1)
    assert sample.model.drift <= 145
    assert sample.model.mix_change <= 6.1
    assert all(plan.unavoidable for plan in sample.plans)
    assert all(sample.least_drifts[n] <= own.audit.drift + 1e-6 for n, own in sample.model.outcomes.items())
    assert rival(sample)[0] == SIMULATED


def test_the_model_rolls_its_own_stock_under_the_real_movements(tmp_path):
    first, second, _third = replay_history(history(tmp_path), Settings(max_step=100, steadiness=0)).plans
    assert first.mixes == {"Rosa": bales("E05F 5, E05M 5")}
    assert second.application.stock == bales("E05F 90, E05M 90, E05G 20")
    assert second.application.previous == first.mixes


def test_a_restart_takes_the_real_stock_and_the_real_previous_mix(tmp_path):
    second = replay_history(history(tmp_path), Settings(), restart=True).plans[1].application
    assert second.stock == bales("E05F 84, E05M 96, E05G 20")
    assert second.previous == {"Rosa": bales("E05F 8, E05M 2")}


def test_a_pile_that_would_go_negative_is_empty():
    first = tiny("E05F 100, E05M 100", consumed=Consumption(bales("E05F 10")))
    second = replace(tiny("E05F 90, E05M 2"), number=2)
    replay = replay_history([first, second], Settings())
    assert replay.plans[1].application.stock == bales("E05F 95")
    assert replay.compared == [1]
    assert "Application 2 lacks" in str(gaps(replay)[0])


def test_the_mill_is_scored_by_the_same_audit(tmp_path):
    replay = replay_history(history(tmp_path), Settings())
    assert rival(replay)[0] == MILL
    assert replay.mill.outcomes[1].audit.drift == pytest.approx(0.45 / 2 * 12)
    assert [(b.rule.name, b.name) for b in replay.mill.outcomes[1].audit.breaches] == [
        ("step", "F"),
        ("step", "M"),
    ]
    ratios = [replay.model.outcomes[n].audit.drift / replay.mill.outcomes[n].audit.drift for n in (1, 2, 3)]
    assert replay.drift_reduction_pct == pytest.approx(100 * (1 - sum(ratios) / 3))


def test_a_blend_that_starts_late_has_no_step(tmp_path):
    third = replay_history(history(tmp_path), Settings()).plans[2]
    assert third.audit.mixes["Azul"].largest_step is None
    assert third.status == "ok"


def without(table, number):
    return re.sub(rf"(?m)^{number},.*\n", "", history_tables()[table])


def test_a_missing_application_is_named_and_its_bales_leave_both_stocks(tmp_path):
    replay = replay_history(
        history(tmp_path, **{t: without(t, 2) for t in ("stock", "demand", "consumed")}), Settings()
    )
    assert "between applications 1 and 3" in str(gaps(replay)[0])
    assert sum(replay.plans[1].application.stock.values()) == 190


def test_missing_consumption_is_named(tmp_path):
    gappy = history(tmp_path, consumed=without("consumed", 2))
    with pytest.raises(blend.InputError, match="no rows for application 2"):
        replay_history(gappy, Settings())
    assert replay_history(gappy, Settings(), restart=True).compared == [1, 3]


def test_consumption_above_the_stock_names_the_cell(tmp_path):
    tables = history_tables()
    tables["consumed"] = tables["consumed"].replace("1,Rosa,E05F,1,16", "1,Rosa,E05F,1,160")
    [problem] = problems(folder(tmp_path, **tables))
    assert problem.startswith("consumed.csv, cell E2: Application 1 takes 160 of E05F")


def test_the_manual_rule_repeats_then_takes_the_nearest_then_mends_the_means():
    def mix(stock, **more):
        return manual_plan(tiny(stock, previous="E05F 6, E05M 4", **more), Settings()).mixes["Rosa"]

    assert mix("E05F 50, E05M 500", limits={"F": (0, 10)}) == bales("E05F 6, E05M 4")
    assert mix("E05F 4, E05M 50, F05F 9, K05F 90") == bales("E05F 4, E05M 4, F05F 2")
    assert mix("E05F 50, E05M 50, E05G 20", means=(3.9, 4.6)) == bales("E05F 4, E05M 6")


def test_the_sweep_finds_the_smallest_clean_step():
    first = tiny(
        "E05F 100, E05M 100", previous="E05F 4, E05M 5, E05G 1", consumed=Consumption(bales("E05F 10"))
    )
    trials = sweeps.sweep_steps([first], Settings(), False, [15, 5, 10], silent)
    assert [trial.clean for trial in trials] == [False, True, True]
    assert sweeps.smallest_clean_step(trials) == 10


def test_merging_keeps_the_orders_and_the_closing_stock(tmp_path):
    first, last = sweeps.merged(history(tmp_path), 2)
    assert (first.orders, first.stock) == ({"Rosa": 3}, bales("E05F 100, E05M 100, E05G 20"))
    assert first.consumed.total == bales("E05F 24, E05M 6")
    assert last.number == 3
