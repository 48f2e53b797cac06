"""After a release: reprinting, substitutes, corrections, voids and backups."""

import io
from dataclasses import replace
from functools import partial

import pytest
from openpyxl import load_workbook

import blend
from blend.domain.settings import Settings
from blend.mill.commands import releases
from blend.mill.drafts.draft import drafts_of
from blend.mill.drafts.workday import Workday, correction_of
from blend.mill.storage.backups import backup_of
from blend.mill.views.release_listings import inputs_of
from blend.planning.bales.floor import laid_out
from blend.planning.methods import plan_application
from blend.reports.excel.workbooks import case_workbook
from blend.reports.papers.printout import printout
from blend.ui.panels.outlook import outlook
from blend.ui.panels.plan import floor
from tests.cases import bales, case, few_lots
from tests.released_days import desk_of, release_day, small_mill
from tests.screens import (
    go,
    labelled,
    open_page,
    open_tab,
    page_of,
    press,
    reload,
    rerun,
    said,
    set_up_mill,
    workspace_of,
)


def on_tab(tab, **address):
    page, tab = ("data", "mill") if tab == "backup" else ("released", tab)
    return open_tab(open_page(page, **address), tab, f"{page}-tab")


def type_in(app, field, text):
    return rerun(labelled(app.text_input, field).set_value(text))


def void(app, number, reason):
    assert labelled(app.button, f"Void application {number}").disabled
    rerun(type_in(app, "Why is it voided?", reason).checkbox[0].check())
    return press(app, f"Void application {number}")


@pytest.fixture
def papers(monkeypatch):
    """The cells of the workbook that the page last offered."""
    offered, buttons = [], floor.paper_buttons
    monkeypatch.setattr(floor, "paper_buttons", lambda *given: (offered.append(given), buttons(*given)))

    def cells():
        book = load_workbook(io.BytesIO(floor.plan_workbook(*offered[-1][:2])))
        return {cell for sheet in book for row in sheet.values for cell in row}

    return cells


def hvi_mill():
    return set_up_mill(replace(few_lots().application(), orders={"Denim": 2}))


def numbers(record):
    return [row.bale for row in record.plan.bales_taken]


def test_the_papers_are_the_released_ones_and_any_release_can_be_reprinted(papers):
    ledger = hvi_mill()
    first, second = release_day(ledger), release_day(ledger)
    app = open_page("released")
    assert "Application 2 is released" in said(app.success)
    assert set(numbers(second)) <= papers()
    app = reload(rerun(labelled(app.selectbox, "Application").set_value(1)))
    assert "Application 1 is released" in said(app.success)
    assert set(numbers(first)) <= papers()


def test_a_missing_bale_changes_that_one_place(papers):
    ledger = hvi_mill()
    before = numbers(release_day(ledger))
    release_day(ledger)
    app = type_in(on_tab("mixes"), "Missing bale", before[5])
    assert f"{before[5]} is in application 1: Denim, mix 1" in said(app.markdown)
    app = press(app, "Use it")
    after = numbers(ledger.record(1))
    assert [index for index, bale in enumerate(after) if bale != before[index]] == [5]
    assert [row.bale for row in ledger.mill().rows if row.blocked] == [before[5]]
    assert "Application 1 is released" in said(app.success)
    assert after[5] in papers()
    assert "Released by CQA" in said(app.caption)
    assert "no longer holds" in said(rerun(labelled(app.selectbox, "Revision").set_value(0)).warning)


def test_a_pile_is_substituted_at_the_chosen_place_and_a_new_breach_is_named(papers):
    ledger = small_mill()
    release_day(ledger)
    app = type_in(on_tab("mixes"), "Missing bale", "e05f/1")
    assert len(labelled(app.selectbox, "Place").options) == 5
    app = press(app, "Use it, with the breach")
    assert ledger.last().plan.audit.taken == bales("E05F 4, E05M 6")
    assert "Rosa: Micronaire F moves from 50.0% to 40.0%" in said(app.markdown)
    application = ledger.mill().application
    assert (application.stock, application.blocked) == (bales("E05F 95, E05M 94"), bales("E05F 1"))
    assert "E05M" in papers()


@pytest.mark.parametrize(
    ("sample", "pick_by"), [(partial(case, "sample"), "bale"), (few_lots, "lot")], ids=["piles", "lots"]
)
def test_a_release_with_a_substitute_and_no_bale_numbers_prints_and_replays(sample, pick_by, papers):
    application = sample().application()
    orders = dict.fromkeys(list(application.orders)[:2], 2)
    ledger = set_up_mill(replace(application, orders=orders, consumed=None))
    record = release_day(ledger, settings=Settings(pick_by=pick_by))
    missing = laid_out(record.plan, next(iter(orders)))[0][0].label
    app = type_in(on_tab("mixes"), "Missing bale", missing)
    rerun(next(button for button in app.button if button.label.startswith("Use it")).click())
    record = ledger.last()
    assert record.substitutes[0].out == missing
    assert record.substitutes[0].into.partition("/")[0] in papers()
    assert (
        record.substitutes[0].into
        in printout(record.plan, floor.stamp_of(workspace_of(app), record)).decode()
    )
    assert on_tab("mixes").dataframe
    assert open_page("compare").get("plotly_chart")


def test_a_releases_inputs_give_its_plan_again(tmp_path):
    ledger = hvi_mill()
    release_day(ledger)
    (tmp_path / "day.xlsx").write_bytes(case_workbook(inputs_of(ledger.last())))
    again = blend.read_case(tmp_path / "day.xlsx")
    plan = plan_application(again.to_plan(again.application()), again.settings)
    assert [row.bale for row in plan.bales_taken] == numbers(ledger.last())


def test_an_unknown_bale_is_told():
    release_day(small_mill())
    assert "No release holds B77" in said(type_in(on_tab("mixes"), "Missing bale", "B77").error)


def test_a_wrong_day_is_voided_and_the_record_of_that_is_kept():
    ledger = small_mill(parallel_run=True)
    release_day(ledger)
    before = ledger.mill().application
    release_day(ledger, "E05F 8, E05M 2")
    assert "Void application 2 first" in said(on_tab("history", application="1").markdown)
    app = reload(void(on_tab("history"), 2, "another mill's data"))
    assert "Application 2 was voided" in said(app.error)
    assert "another mill's data" in said(app.error)
    assert ledger.mill().application == before
    assert list(on_tab("history").dataframe[-1].value["Situation"]) == ["Voided", "In force"]


def test_a_correction_opens_on_the_plan_page_and_keeps_the_next_days_draft():
    ledger = small_mill()
    release_day(ledger)
    app = on_tab("history")
    workspace_of(app).type(note="today's")
    app = press(rerun(app), "Correct application 1")
    assert (page_of(app), workspace_of(app).day.record.number) == ("plan", 1)
    assert workspace_of(reload(app)).draft.correcting
    assert [draft.note for draft in drafts_of(ledger, workspace_of(app).owner).values()] == ["", "today's"]
    assert "While you correct" in said(go(app, "outlook").caption)


def test_a_correction_can_bring_back_what_was_typed_for_a_day_that_another_released():
    ledger = small_mill()
    app = open_page("released")
    workspace_of(app).type(note="mine")
    release_day(ledger)
    app = press(on_tab("history"), "Correct application 1")
    assert workspace_of(app).draft.note == ""
    app = press(reload(app), "Bring back what I had typed")
    assert (workspace_of(app).draft.note, workspace_of(app).draft.correcting) == ("mine", True)


def test_days_scored_on_mixes_that_were_corrected_later_are_marked():
    ledger = small_mill(parallel_run=True)
    first = release_day(ledger, "E05F 8, E05M 2")
    release_day(ledger, "E05F 8, E05M 2")
    assert not open_page("parallel_run").warning
    day = Workday(ledger.mill(), replace(correction_of(first), from_model=("Rosa",)), first)
    releases.correct(desk_of(ledger), day.sides(day.model_plan()), None)
    assert "corrected afterwards" in said(open_page("released").warning)
    assert not open_page("released", application="1").warning
    assert said(open_page("parallel_run").warning).endswith("may be off: 2.")


@pytest.mark.parametrize("damaged", [False, True])
def test_a_backup_replaces_the_mill_once_it_is_confirmed(damaged):
    ledger = small_mill()
    release_day(ledger)
    backup = backup_of(ledger)
    release_day(ledger)
    if damaged:
        ledger.path.write_bytes(b"x" * 999)
    app = on_tab("backup")
    assert ("damaged" in said(app.error)) == damaged
    rerun(app.file_uploader[-1].upload("monday.sqlite", backup))
    assert "replaces all of" in said(app.warning)
    assert labelled(app.button, "Restore").disabled
    app = press(rerun(app.checkbox[0].check()), "Restore")
    assert "Application 1 is released" in said(go(app, "released").success)
    assert len(list(ledger.path.parent.glob("ledger.sqlite.*-*"))) == 1


def test_a_file_that_is_no_backup_changes_nothing():
    ledger = small_mill()
    release_day(ledger)
    app = on_tab("backup")
    rerun(rerun(app.file_uploader[-1].upload("stock.csv", b"code,origin,bales\n")).checkbox[0].check())
    assert "stock.csv" in said(press(app, "Restore").error)
    assert ledger.mill().number == 2


def tick(app, start):
    return rerun(next(box for box in app.checkbox if box.label.startswith(start)).check())


def test_ticked_mixes_are_returned_the_others_laid_and_home_follows(monkeypatch):
    monkeypatch.setattr(outlook, "QUICK_ROWS", 1)  # so that Home looks for no trouble unasked
    ledger = hvi_mill()
    stock, record = len(ledger.mill().rows), release_day(ledger)
    assert "Not yet known to be laid: 2 mixes" in said(open_page("home").markdown)
    app = press(tick(on_tab("mixes"), "Denim, mix 2"), "Not laid: return their bales")
    assert "1 mix, 48 bales. Returned: 1 mix" in said(app.success)
    press(app, "All were laid")
    assert (ledger.last().laid_mixes, len(ledger.mill().rows)) == (
        (("Denim", 1),),
        stock - len(record.taken) / 2,
    )
    assert "known to be laid" not in said(open_page("home").markdown)
    assert list(on_tab("history").dataframe[0].value["What happened"])[:2] == [
        "Mixes laid: Denim 1",
        "Mixes returned: Denim 2",
    ]


def test_a_collectors_file_is_recorded_from_the_page():
    ledger = hvi_mill()
    bales = [*numbers(release_day(ledger))[:47], ledger.mill().rows.free[-1].bale]
    text = "blend,mix,bale\n" + "".join(f"Denim,1,{bale}\n" for bale in bales)
    app = rerun(on_tab("mixes").file_uploader[0].upload("coletor.csv", text.encode()))
    assert "Where the floor differed" in said(app.markdown)
    assert numbers(ledger.last())[:48] == bales


def test_blocking_a_released_lot_offers_to_replace_its_bales_in_the_last_release():
    ledger = hvi_mill()
    first, lot = numbers(release_day(ledger)), release_day(ledger).taken[0].lot
    app = type_in(open_page("data"), "Find, trace or block", lot)
    labelled(app.text_input, "Reason for the block").set_value("plastic")
    app = press(app, "Block")
    assert lot in said(open_page("released").warning)
    assert page_of(press(app, "Replace these bales")) == "released"
    assert (lot in {row.lot for row in ledger.last().plan.bales_taken}, numbers(ledger.record(1))) == (
        False,
        first,
    )


def test_a_day_whose_team_mixes_came_by_file_is_corrected_as_it_was_released():
    ledger = set_up_mill(replace(few_lots().application(), orders={"Denim": 3}), parallel_run=True)
    bales = [row.bale for row in ledger.mill().rows.free[::4]][:144]
    text = "blend,mix,bale\n" + "".join(
        f"Denim,{index // 48 + 1},{bale}\n" for index, bale in enumerate(bales)
    )
    app = rerun(open_page("plan").file_uploader[0].upload("team.csv", text.encode()))
    day = workspace_of(app).day
    before = releases.release(desk_of(ledger), day.sides(day.model_plan()), None, reason="agreed")
    app = press(on_tab("history"), "Correct application 1")
    assert "Denim: 48/48" in said(app.caption) and not labelled(app.button, "Save the correction").disabled
    day = workspace_of(app).day
    assert day.sides(day.model_plan()).plan.laydowns == before.plan.laydowns
