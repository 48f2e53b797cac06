"""The parallel run's switch and scoreboard, and Compare on the releases."""

from blend.mill.commands.setting_up import set_options
from blend.ui.panels.compare import comparison
from tests.released_days import desk_of, release_day, small_mill
from tests.screens import labelled, open_page, rerun, said, second_browser


def test_the_switch_is_the_mills():
    ledger = small_mill()
    app = rerun(open_page("parallel_run").toggle[0].set_value(True))
    assert ledger.mill().parallel_run
    assert second_browser(app).toggle[0].value


def test_only_releases_with_a_team_are_scored():
    ledger = small_mill()
    release_day(ledger)
    assert "The scoreboard starts" in said(open_page("parallel_run").info)
    set_options(desk_of(ledger), parallel_run=True)
    release_day(ledger, "E05F 8, E05M 2")
    release_day(ledger, "E05F 8, E05M 2", from_model=("Rosa",))
    app = open_page("parallel_run")
    for track in ("same", "own"):
        released = labelled(
            rerun(labelled(app.selectbox, "Comparison").set_value(track)).metric, "Released from the model"
        )
        assert (released.value, released.delta) == ("50%", "Applications: 2")
    assert "parallel run so far" in said(open_page("home").subheader)


def test_compare_replays_the_last_releases_and_says_so(monkeypatch):
    monkeypatch.setattr(comparison, "MOST_RELEASES", 2)
    ledger = small_mill(parallel_run=True)
    assert "no releases and no history" in said(open_page("compare").info)
    for _day in range(3):
        release_day(ledger, "E05F 8, E05M 2")
    app = open_page("compare")
    assert "applications compared: 2" in said(app.subheader)
    assert "Only the last 2 of 3 releases" in said(app.caption)


def test_the_scoreboard_and_compare_have_one_headline_for_the_same_days():
    ledger = small_mill(parallel_run=True)
    release_day(ledger, "E05F 8, E05M 2")
    release_day(ledger, "E05F 9, E05M 1", from_model=("Rosa",))
    board, compare = (open_page(name).subheader[0].value for name in ("parallel_run", "compare"))
    assert "less per application" in board
    assert compare == board


def test_a_blend_has_no_drift_of_its_own():
    ledger = small_mill(parallel_run=True)
    release_day(ledger, "E05F 8, E05M 2")
    app = open_page("parallel_run")
    assert "Model's drift" in [metric.label for metric in app.metric]
    assert "Drift" not in app.dataframe[-1].value.columns
    app = rerun(labelled(app.selectbox, "Plant or blend").set_value(("blend", "Rosa")))
    assert "Model's drift" not in [metric.label for metric in app.metric]
