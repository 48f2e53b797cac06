"""The control charts on their pages."""

import json
from dataclasses import replace

from tests.listed import listed, numbered
from tests.released_days import release_day
from tests.screens import open_page, open_tab, set_up_mill, unfold


def lines(app):
    traces = json.loads(app.get("plotly_chart")[-1].proto.spec)["data"]
    return {trace["name"]: trace.get("text") for trace in traces if "name" in trace}


def mill(**options):
    return set_up_mill(replace(listed(numbered([4.0, 4.1] * 4)), orders={"Rosa": 1}), **options)


def test_released_mixes_go_on_into_the_outlook():
    ledger = mill()
    release_day(ledger), release_day(ledger)
    drawn = lines(open_tab(open_page("released"), "charts", "released-tab"))
    assert drawn["Released mixes"] == [f"Application {n}, mix 1 (2026-03-0{n + 1})" for n in (1, 2)]
    assert [label[:13] for label in drawn["Outlook (not released)"]] == ["Application 3", "Application 4"]


def test_the_outlook_shows_its_own_means():
    mill()
    assert len(lines(unfold(open_page("outlook"), "outlook-mixes"))["Outlook (not released)"]) == 4


def test_the_scoreboard_has_the_team_beside_the_model():
    release_day(mill(parallel_run=True), team="E05M 2")
    drawn = lines(open_page("parallel_run"))
    assert (drawn["Team"], drawn["Model"]) == (["Mix 1"], ["Mix 1"])
