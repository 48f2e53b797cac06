"""The control charts' lines and marks."""

import datetime
from types import SimpleNamespace

import pytest

from blend.domain.readings import Target
from blend.domain.settings import Settings
from blend.reports.figures import control
from blend.reports.figures.readings import AS_MODEL, AS_PLANNED, MixMean, Run, means_chart
from blend.studies.replay import replay_history
from blend.studies.same_lots import history_to_replay
from tests.cases import history
from tests.studies.test_same_lots import lots, season


def release(number, **sides):
    means = {side: {"Rosa": [{"micronaire": mean} for mean in each]} for side, each in sides.items()}
    return SimpleNamespace(number=number, date=datetime.date(2026, 3, number), means=means)


def side(releases, whose, **options):
    targets = {"Rosa": {"micronaire": Target(max=4.3, max_step=0.1)}}
    return control.side_of_releases(whose, AS_MODEL, releases, whose, targets.get, **options)


def test_released_mixes_step_across_applications_and_rounding_is_no_jump():
    releases = [release(1, released=[4.0, 4.1001]), release(2), release(3, released=[4.25, 4.31])]
    chart = control.control_chart([side(releases, "released")], "Rosa", "micronaire")
    assert chart.data.values("Jump") == [False, False, True, False]
    assert chart.data.values("Out of range") == [False, False, False, True]
    assert chart.figure.layout.xaxis.ticktext == ("1<br>2026-03-01", "3<br>2026-03-03")
    marks = {trace.name: (trace.x, trace.marker.symbol) for trace in chart.figure.data}
    assert marks["Jump beyond the step"] == ((2,), "triangle-up-open")
    assert marks["Out of range"] == ((3,), "x")


def test_each_side_of_a_parallel_run_steps_from_what_was_released():
    releases = [release(1, released=[4.2], model=[4.0]), release(2, released=[4.2], model=[4.2, 4.25])]
    means = side(releases, "model", shown={2}.__contains__).means("Rosa", "micronaire")
    assert [(each.application, each.before, each.jumped) for each in means] == [(2, 4.2, False)] * 2


def test_the_outlook_continues_the_line_in_its_own_style():
    runs = [Run("past", [MixMean(1, 1, 4.0)]), Run("ahead", [MixMean(2, 1, 4.1, 4.0)], AS_PLANNED, True)]
    lines = [(trace.x, trace.y, trace.line.dash) for trace in means_chart("A", "rd", runs).figure.data]
    assert lines == [((0,), (4.0,), "solid"), ((0, 1), (4.0, 4.1), "dot"), ((1,), (4.1,), "dot")]


def test_the_story_gives_each_sides_largest_move_and_never_calls_the_rule_a_mill():
    case = season(lots(A=(4.0, 2), B=(4.3, 2)), days=2, before={"micronaire": 4.0})
    replay = replay_history(history_to_replay(case, Settings()), Settings())
    [chart] = control.story_charts(replay)
    assert "up to 0.300 with the simulated team" in chart.caption
    assert set(chart.data.values("Result")) == {"Simulated team", "Model"}
    listing = control.steadiness_listing(control.replay_sides(replay), "Rosa")
    assert listing.rows[0][2:] == pytest.approx([2, 0.15, 0.3, 0.1, 1, 0])


def test_a_history_by_pile_has_no_chart_of_readings(tmp_path):
    assert control.story_charts(replay_history(history(tmp_path), Settings())) == []


def test_a_date_that_has_passed_is_left_off_the_axis():
    means = [MixMean(number, 1, 4.0, date=datetime.date(2026, 3, day)) for number, day in ((1, 9), (2, 3))]
    assert means_chart("A", "rd", [Run("", means)]).figure.layout.xaxis.ticktext == ("1<br>2026-03-09", "2")
