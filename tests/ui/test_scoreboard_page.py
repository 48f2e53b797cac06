"""The parallel run's page, and Compare on the releases."""

from blend.mill.commands.setting_up import set_options
from blend.ui.panels.compare import comparison
from tests.released_days import desk_of, release_day, small_mill
from tests.screens import labelled, open_page, rerun, said, second_browser, unfold


def test_the_switch_and_the_criteria_are_the_mills():
    ledger = small_mill()
    app = rerun(open_page("parallel_run").toggle[0].set_value(True))
    rerun(labelled(unfold(app, "criteria").number_input, "Applications to run").set_value(12))
    assert (ledger.mill().parallel_run, ledger.mill().criteria.applications) == (True, 12)
    assert second_browser(app).toggle[0].value
    release_day(ledger, "E05F 8, E05M 2")
    assert "Applications still to run: 11" in said(rerun(app).info)
    assert "before the run began" in said(app.caption)


def test_only_releases_with_a_team_are_scored():
    ledger = small_mill()
    release_day(ledger)
    assert "The scoreboard starts" in said(open_page("parallel_run").info)
    set_options(desk_of(ledger), parallel_run=True)
    release_day(ledger, "E05F 8, E05M 2")
    release_day(ledger, "E05F 8, E05M 2", from_model=("Rosa",))
    app = unfold(open_page("parallel_run"), "board-detail")
    for track in ("same", "own"):
        rerun(labelled(app.selectbox, "Comparison").set_value(track))
        assert ("compared: 2" in said(app.subheader), "from the model: 50%" in said(app.caption)) == (
            True,
            True,
        )


def test_compare_replays_the_last_releases_and_says_so(monkeypatch):
    monkeypatch.setattr(comparison, "MOST_RELEASES", 2)
    ledger = small_mill(parallel_run=True)
    assert "no releases and no history" in said(open_page("compare").info)
    for _day in range(3):
        release_day(ledger, "E05F 8, E05M 2")
    app = open_page("compare")
    assert "applications compared: 2" in said(app.subheader)
    assert "Only the last 2 of 3 releases" in said(app.caption)


def test_a_blend_has_no_drift_of_its_own():
    release_day(small_mill(parallel_run=True), "E05F 8, E05M 2")
    app = open_page("parallel_run")
    assert "Drift" in list(app.table[1].value["Score"])
    rerun(labelled(app.selectbox, "Plant or blend").set_value(("blend", "Rosa")))
    assert "Drift" not in list(app.table[1].value["Score"])


def test_the_hvi_sample_shows_a_filled_run_that_is_marked_as_simulated():
    app = open_page("parallel_run", "sample-hvi")
    assert "This parallel run is simulated" in said(app.warning)
    assert ("compared: 8" in said(app.subheader), "Simulated team" in app.table[1].value) == (True, True)
