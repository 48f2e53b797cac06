"""A parallel run's figures against a recomputation from the bales, and the decision that follows from them."""

from collections import Counter
from itertools import pairwise
from statistics import fmean, pstdev

import pytest

from blend.domain.settings import Settings
from blend.domain.tally import Tally
from blend.mill.commands.setting_up import set_options
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Workday
from blend.mill.parallel import own_track, scoreboard
from blend.mill.parallel.exchange import history
from blend.mill.state import Criteria
from blend.mill.summary import WHOLE_MILL
from blend.reports.figures.readings import MixMean, Run, means_chart
from blend.studies.replay import Track
from tests.ledgers import desk
from tests.listed import blend, listed, numbered
from tests.mill.by_hand import laid
from tests.mill.floor import WAREHOUSES, Floor, lot_of, tag
from tests.screens import open_page, said

DAYS = 3


def team_day(floor, mixes):
    rows = "".join(f"Rosa,{number},{bale}\n" for number, bales in enumerate(mixes, 1) for bale in bales)
    return floor.do("release", "--team", floor.file("team", "blend,mix,bale\n" + rows), "--accept-breaches")


def keeping_to(lots, day):
    """Two mixes of three bales from each of two lots."""
    return [[tag(lot, 6 * day + 3 * mix + n) for lot in lots for n in (1, 2, 3)] for mix in (0, 1)]


@pytest.fixture
def run(ledger, tmp_path):
    """By pile, with a team that keeps to its lots, and changes one of them on the last day."""
    floor = Floor(ledger, tmp_path, "piles")
    floor.days = [keeping_to((1, 2) if day < DAYS - 1 else (1, 3), day) for day in range(DAYS)]
    floor.plans = [team_day(floor, mixes) for mixes in floor.days]
    return floor


def test_the_teams_figures_are_those_of_its_bales(run):
    mixes = [mix for day in run.days for mix in day]
    means = [fmean(float(run.lines[bale].split(",")[3]) for bale in mix) for mix in mixes]
    changes = [abs(after - before) for before, after in pairwise(means)]
    recipes = [Counter(map(lot_of, mix)) for mix in mixes]
    report = run.do("report")
    team = report["team"]
    assert (team["mean_change"]["micronaire"], team["largest_change"]["micronaire"]) == pytest.approx(
        (fmean(changes), max(changes))
    )
    assert (
        report["applications"],
        team["lots_per_mix"],
        team["lots_per_application"],
        team["cost_per_kg"],
    ) == (DAYS, 2, 2, None)
    assert team["changeover_pct"] == pytest.approx(
        fmean(100 * (now - before).total() / 6 for before, now in pairwise(recipes))
    )
    assert team["breaches"] == sum(change > 0.1 for change in changes)
    assert report["model"]["lots_per_mix"] > 2


def test_there_is_one_count_of_breaches_and_no_class_step_that_nobody_set_in_it(run):
    records = run.ledger.records()
    counts = {
        run.do("report")["team"]["breaches"],
        sum(len(plan["breaches"]) for plan in run.plans),
        sum(summary.breaches for summary in run.ledger.summaries()),
        sum(len(record.team_audit.breaches) for record in records),
        Track.of_mill(history(records).applications, Settings()).tally(Settings()).breaches.total,
    }
    assert len(counts) == 1
    assert max(record.team_audit.largest_step or 0 for record in records) > 5
    set_options(desk(run.ledger), settings=Settings(max_step=6))
    assert "step" in [breach["rule"] for breach in team_day(run, keeping_to((3, 4), DAYS))["breaches"]]


def test_home_the_page_and_the_report_have_one_headline_and_it_says_where_the_model_is_worse(run):
    set_options(desk(run.ledger), parallel_run=True)
    [headline] = {open_page(name).subheader[0].value for name in ("home", "parallel_run")}
    assert "the warehouse's work" in headline.partition("worse at")[2]
    assert headline in run.do("report", "--out", page := run.folder / "report.html")["message"]
    assert headline in page.read_text().replace("&#39;", "'").partition("</section>")[0]
    scores = open_page("parallel_run").table[1].value.set_index("Score")
    assert (scores["Team"]["Lots in a mix"], scores["Model"]["Lots in a mix"][-5:]) == ("2.0", "worse")


def test_each_criterion_is_too_early_then_met_or_not_and_a_late_change_is_told(run):
    def states(**criteria):
        set_options(desk(run.ledger), criteria=Criteria(written_at=DAYS + 1, **criteria))
        report = run.do("report")
        return report["decision"], [each["state"] for each in report["criteria"]]

    assert states(applications=DAYS + 1) == ("too early", ["too early"] * 4)
    assert states(applications=DAYS) == ("do not adopt", ["met", "met", "met", "not met"])
    assert states(applications=DAYS, more_lots_pct=100) == ("adopt", ["met"] * 4)
    assert "last changed when 3 of these" in said(open_page("parallel_run").caption)


@pytest.mark.parametrize("warehouse", WAREHOUSES)
def test_a_team_that_copies_the_model_ties_with_it_and_the_own_track_is_the_same_plan(
    ledger, tmp_path, warehouse
):
    floor = Floor(ledger, tmp_path, warehouse)
    for _day in range(2):
        plan = Workday(ledger.mill(), Draft(ledger.mill().number, orders={"Rosa": 2})).model_plan()
        rows = "".join(
            f"Rosa,{n},{row.bale or ''},{row.lot},1\n"
            for n, mix in enumerate(plan.laydowns["Rosa"], 1)
            for row in mix
        )
        floor.do(
            "release", "--team", floor.file("team", "blend,mix,bale,lot,bales\n" + rows), "--accept-breaches"
        )
    report = floor.do("report")
    assert report["team"] == report["model"] and "Little differs" in report["message"]
    own = own_track.own_scores(ledger.records())
    assert [own[pair.summary.number][WHOLE_MILL] for pair in scoreboard.same_day(ledger.summaries())] == [
        summary.model_scores[WHOLE_MILL] for summary in ledger.summaries()
    ]


def test_by_lot_the_teams_bale_numbers_stand_for_their_lots(ledger, tmp_path):
    floor = Floor(ledger, tmp_path, "by lot")
    for day in range(2):
        assert [mix["lots"] for mix in team_day(floor, keeping_to((1, 2), day))["laydowns"]] == [2, 2]


def test_a_file_that_lacks_an_ordered_blend_releases_nothing(ledger, tmp_path):
    floor = Floor(ledger, tmp_path)
    team = floor.file("team", "blend,lot,bales\nRosa,L1,6\n")
    done = floor.say(
        "release", "--team", team, "--demand", floor.file("demand", "blend,mixes\nRosa,1\nAzul,1\n")
    )
    assert (done.returncode, "Azul" in done.stderr, ledger.last()) == (2, True, None)


def test_the_largest_step_of_mixes_that_differ_is_the_one_in_the_breach():
    today = listed(
        numbered([3.6] * 2 + [4.0] * 10), blend(size=4), previous={"Rosa": {numbered([4.0])[0].pile: 4}}
    )
    plan = laid(today, Rosa="B3 B4 B5 B6, B1 B7 B8 B9, B2 B10 B11 B12")
    assert plan.audit.largest_step == 25
    assert {(b.mix, abs(b.value - b.before)) for b in plan.audit.breaches if b.rule.name == "step"} == {
        (2, 25)
    }


def test_a_chart_joins_a_mix_to_the_one_that_it_was_held_against():
    means = [MixMean(1, 1, 4.0), MixMean(1, 2, 4.01, 4.0), MixMean(2, 1, 4.21, 4.2)]
    line = means_chart("Rosa", "micronaire", [Run("Model", means)]).figure.data[0]
    assert list(zip(line.x, line.y, strict=True)) == [(0, 4.0), (1, 4.01), (1, None), (1, 4.2), (2, 4.21)]


def test_the_report_names_the_slider_for_fewer_stops(run):
    set_options(desk(run.ledger), criteria=Criteria(applications=DAYS))
    run.do("report", "--out", page := run.folder / "report.html")
    assert "move “Steadier mixes or fewer stops” to the right" in page.read_text(encoding="utf-8")


def test_the_first_page_gives_the_largest_change_as_a_part_of_the_step(run):
    report = run.do("report", "--out", page := run.folder / "report.html")
    model, team = (1000 * report[side]["largest_change"]["micronaire"] for side in ("model", "team"))
    assert (
        f"was {model:.0f}% of the step allowed with the model, and {team:.0f}% with the team"
        in page.read_text(encoding="utf-8").partition("</section>")[0]
    )


def test_the_lag_is_that_of_the_bales(run):
    stock, lags = {bale: float(line.split(",")[3]) for bale, line in run.lines.items()}, []
    for day in run.days:
        mean, deviation = fmean(stock.values()), pstdev(stock.values())
        lags.append(abs(fmean(stock.pop(bale) for mix in day for bale in mix) - mean) / deviation)
    days = [summary.team_scores[WHOLE_MILL] for summary in run.ledger.summaries()]
    whole = sum(days, Tally())
    assert whole.lag.mean == pytest.approx(fmean(lags), rel=0.01)


def test_a_sum_of_days_opens_with_the_first_and_closes_with_the_last():
    days = [
        Tally(applications=1, opening={"type": {"E": day}}, closing={"type": {"E": day + 1}})
        for day in (1, 2)
    ]
    whole = sum(days, Tally())
    assert (whole.opening, whole.closing) == (days[0].opening, days[1].closing)
