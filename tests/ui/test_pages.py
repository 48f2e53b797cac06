"""What holds for every page, and choosing the mill, without a browser."""

import re

import pytest

from blend.i18n import LANGUAGES
from blend.planning.solver import Solver
from blend.ui.shell import PAGES
from tests.cases import folder, history_tables, tiny
from tests.screens import (
    bales_taken,
    go,
    open_page,
    open_tab,
    order,
    page_of,
    press,
    reload,
    rerun,
    said,
    second_browser,
    set_up_mill,
    unfold,
    workspace_of,
)

TINY = tiny("E05F 100, E05M 100")


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", PAGES)
def test_any_page_works_as_the_first(name, language):
    welcome = open_page(name, "")
    rerun(welcome.segmented_control[0].set_value(language))
    app = open_page(name)
    assert workspace_of(app).language == (None if language == "en" else language)
    assert app.title
    assert not app.error


@pytest.mark.parametrize("mill", ["sample", "sample-hvi"])
def test_every_tab_of_plan_opens(mill):
    app = open_page("plan", mill)
    for tab in ("mixes", "steadiness", "stock", "what-if"):
        assert "can be released" in said(unfold(open_tab(app, tab), "floor", "by-class", "optimum").success)


def test_a_first_visit_chooses_the_mill_and_the_next_remembers_it():
    assert workspace_of(press(open_page("home", ""), "See the demo")).chosen == "sample"
    assert workspace_of(open_page("plan", "")).chosen == "sample"
    assert page_of(press(open_page("home", "", browser="second"), "Set up my mill")) == "data"


def test_a_release_in_a_trial_copy_leaves_the_mill_alone(ledger):
    set_up_mill(TINY)
    app = press(press(open_page("plan"), "Make a trial copy"), "Release")
    assert (len(workspace_of(app).ledger.records()), ledger.records()) == (1, [])
    assert said(reload(app, "plan").title) == "Application 2"
    assert said(second_browser(app, "plan").title) == "Application 1"


def test_settings_and_orders_survive_a_page_change():
    app = order(rerun(open_page("plan").slider(key="max_step").set_value(10.0)), "Rosa", 2)
    go(go(app, "outlook"), "plan")
    assert app.slider(key="max_step").value == 10
    assert bales_taken(app) == 3 * 68 + 5 * 48 + 2 * 23


def test_a_damaged_mill_says_so_and_leaves_the_samples_working(ledger):
    ledger.path.write_bytes(b"x" * 999)
    assert "damaged" in said(open_page("plan").error)
    assert "can be released" in said(open_page("plan", "sample").success)


def test_compare_works_on_the_releases():
    set_up_mill(tiny("E05F 100, E05M 130"), parallel_run=True)
    app = open_page("plan")
    for _day in range(2):
        press(press(go(app, "plan"), "The team took the model's"), "Release")
    assert "applications compared: 2" in said(go(app, "compare").subheader)


@pytest.mark.fresh_plans
def test_chart_controls_and_page_changes_do_not_replay(tmp_path, monkeypatch):
    set_up_mill(folder(tmp_path, **history_tables()))
    app = unfold(
        open_tab(open_page("compare"), "stock", "compare-tab"), "drifts", "steps"
    )  # which works out the bounds
    with monkeypatch.context() as patch:
        patch.setattr(Solver, "solve", None)
        for tab in ("summary", "stock", "readings"):
            assert open_tab(go(go(app, "data"), "compare"), tab, "compare-tab").get("plotly_chart")
        assert "earlier settings" in said(rerun(app.slider(key="max_step").set_value(10.0)).warning)
    assert not press(app, "Update").warning


@pytest.mark.fresh_plans
def test_coming_back_to_a_page_solves_nothing(tmp_path, monkeypatch):
    set_up_mill(folder(tmp_path, **history_tables()))
    app = open_page("home")
    for _round in range(2):
        for name in PAGES:
            assert go(app, name).title
        monkeypatch.setattr(Solver, "solve", None)


@pytest.mark.parametrize("mill", ["sample", "sample-hvi"])
def test_no_page_has_more_than_four_tabs_and_six_sliders_are_open_at_most(mill):
    assert max(len(open_page(name, mill).tabs) for name in PAGES) == 4
    sidebar = open_page("plan", mill).sidebar
    folded = [fold for fold in sidebar.expander if not fold.proto.expanded]
    sliders = [len(part.slider) + len(part.select_slider) for part in (sidebar, *folded)]
    assert sliders[0] - sum(sliders[1:]) == 6


def test_a_mill_that_plans_by_lot_sees_no_pile_code():
    for name in ("data", "plan", "outlook"):
        app = unfold(open_page(name, "sample-hvi"), "floor")
        tables = " ".join(table.value.to_string() for table in (*app.dataframe, *app.data_editor))
        assert re.search(r"L0\d\d|Micronaire", tables) and not re.search(r"\b[A-Z]\d\d[A-Z]\b", tables)
