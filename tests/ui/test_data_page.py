"""Uploads, blocks, edits and undo, through the app."""

import datetime
from dataclasses import replace

import blend
from blend.domain.case import Limit, Share
from blend.domain.readings import Target
from blend.mill.commands import setting_up
from blend.mill.commands.desk import Desk
from blend.mill.commands.setting_up import history_of
from blend.reports.excel.workbooks import plan_workbook
from blend.ui.panels.plan import floor
from tests.cases import DATA, bales, case, folder, history_tables, planned, tiny
from tests.screens import (
    bales_taken,
    edit,
    go,
    labelled,
    open_page,
    press,
    reload,
    rerun,
    said,
    second_browser,
    set_up_mill,
    unfold,
    workspace_of,
)
from tests.uploads import files, listed, loaded, released

BLENDS = {"blends": "blend,bales_per_mix\nRosa,2\n", "demand": "blend,mixes\nRosa,1\n"}
PILES = "code,origin,bales\n"


def on_tab(tab, app=None):
    app = app or open_page("data")
    workspace_of(app).view_values["data-tab"] = tab
    workspace_of(app).reset_widgets("data-tab")
    return rerun(app)


def upload(app, *paths, **tables):
    for name, content in files(*paths, **tables):
        app.file_uploader[0].upload(name, content)
    return rerun(app)


def find(app, text):
    return rerun(on_tab("stock", app).text_input(key="find").set_value(text))


def block(app, text):
    find(app, text).text_input(key="block-reason").set_value("wet")
    return press(app, "Block")


def in_stock(app):
    return labelled(app.metric, "Free bales").value


def test_a_first_bale_list_leads_to_the_blends_then_to_targets_then_to_a_plan(ledger):
    rows = "".join(f"{n},L{n % 5},{4 + n % 3 / 10},{29 + n % 4 / 2},31,5\n" for n in range(40))
    app = upload(open_page("data", "own"), romaneio="bale,lot,micronaire,length,grade,category\n" + rows)
    assert "Now describe your blends" in said(app.info) and not app.error
    edit(app, edited_rows={0: {"blend": "A", "bales_per_mix": "10"}})
    press(app, "Add these targets")
    edit(app, "targets", edited_rows={0: {"max_step": "0.07"}})
    rules = ledger.mill().blends["A"]
    assert ([target.max_step for target in rules.targets.values()], rules.max_lot_pct) == ([0.07, 0.25], 20)
    workspace_of(app).order("A", 2)
    assert bales_taken(go(app, "plan")) == 20


def test_a_new_mill_typed_from_nothing(ledger):
    app = on_tab("blends", open_page("data", "own"))
    edit(app, added_rows=[{"blend": "Fio", "bales_per_mix": 20}])
    edit(on_tab("stock", app), added_rows=[{"code": "e05f", "origin": "MT", "bales": "50"}, {}])
    assert (ledger.mill().application.stock, list(ledger.mill().blends)) == (bales("E05F/MT 50"), ["Fio"])


def test_a_truck_is_asked_about_even_after_a_reload_and_is_added_once(ledger):
    loaded(ledger, stock=listed(range(30)))
    app = reload(upload(open_page("data"), truck=listed(range(30, 35))))
    assert "Add to the stock, or replace it?" in said(app.subheader)
    assert "from 30 to 35" in said(app.markdown) and "from 30 to 5" in said(app.markdown)
    assert labelled(app.button, "Replace the stock").disabled and in_stock(app) == "30"
    assert in_stock(reload(press(app, "Add to the stock"))) == "35"
    upload(app, truck=listed(range(30, 35)))
    assert "received already" in said(app.markdown)
    assert not [button for button in app.button if button.label == "Add to the stock"]


def test_plan_tells_of_a_truck_that_still_waits_for_an_answer(ledger):
    loaded(ledger, stock=PILES + "E05F,1,100\n", **BLENDS)
    app = upload(open_page("data"), truck=PILES + "E05F,1,10\n")
    assert "Not in this plan: truck" in said(open_page("plan").warning)
    assert "The stock now holds 110 bales" in said(press(app, "Add to the stock").success)
    assert not open_page("plan").warning


def test_a_second_truck_like_the_first_is_added_on_the_users_word(ledger):
    loaded(ledger, stock=PILES + "E05F,1,100\n")
    app = press(upload(open_page("data"), truck=PILES + "E05F,1,10\n"), "Add to the stock")
    assert "received already" in said(upload(app, truck=PILES + "E05F,1,10\n").warning)
    assert in_stock(press(app, "It is another one: add it")) == "120"


def test_a_count_after_a_release_stays_over_a_reload_and_a_slider_in_another_tab(ledger):
    loaded(ledger, stock=PILES + "E05F,1,100\n", **BLENDS)
    released(ledger)
    app, other = open_page("data"), open_page("plan")
    upload(app, count=PILES + "E05F,1,95\n")
    assert app.dataframe[0].value.to_numpy().tolist() == [["E05F/1", 98, 95, -3]]
    press(app, "Replace the stock")
    rerun(other.slider(key="max_step").set_value(10.0))
    assert in_stock(reload(app)) == "95"


def test_an_answer_about_a_stock_that_has_changed_is_refused_and_the_file_waits(ledger):
    loaded(ledger, stock=listed(range(30)))
    app = upload(open_page("data"), count=listed(range(29)))
    block(second_browser(app), "B3")
    assert "changed the mill meanwhile" in said(press(app, "Replace the stock").error)
    assert in_stock(press(app, "Replace the stock")) == "28"


def test_blocked_bales_stay_blocked_over_a_reload_and_a_list_without_that_column(ledger):
    loaded(ledger, stock=listed(range(1, 5)), **BLENDS)
    app = reload(block(block(open_page("data"), "B1"), "B2"))
    assert "stay blocked (2): B1, B2" in said(upload(app, again=listed(range(1, 5))).caption)
    press(app, "Replace the stock")
    assert {row.bale for row in released(ledger).rows_taken} == {"B3", "B4"}
    taken, left, *_blocks = (frame.value for frame in find(app, "L1").dataframe)
    assert (list(taken["Which"]), list(left["Situation"])) == (["B3, B4"], ["Blocked: wet"] * 2)
    assert len(press(app, "Lift the block") and ledger.mill().rows.free) == 2


def test_a_piles_blocked_row_gives_it_neither_price_nor_place(ledger):
    stock = "code,origin,bales,location,price,blocked\nE05F,1,10,A2,100,\nE05F,1,10,QUARANTINE,10,yes\n"
    upload(open_page("data", "own"), stock=stock, **BLENDS)
    application = released(ledger).plan.application
    assert (list(application.prices.values()), list(application.locations.values())) == ([100], ["A2"])


def test_late_readings_and_an_expected_delivery_take_a_click_each(ledger):
    loaded(ledger, stock=listed(range(4)), arrivals="application,code,origin,bales\n2,E05F,1,10\n")
    app = press(upload(open_page("data"), lab="bale,mic\nB1,3.6\n"), "Add these readings")
    press(on_tab("stock", app), "Receive")
    assert (ledger.mill().application.stock, ledger.mill().arrivals) == (
        bales("E05F 10, H05F/MT 1, H05M/MT 3"),
        {},
    )


def test_a_history_asks_before_it_replaces_a_stock(ledger):
    before = loaded(ledger, stock=listed(range(4)), **BLENDS)
    press(upload(open_page("data"), **history_tables()), "Keep it for Compare only")
    assert (ledger.mill().case, len(history_of(ledger.mill()).applications)) == (before.case, 3)


def test_yesterdays_workbook_opens_the_next_application(ledger, tmp_path, monkeypatch):
    names = []
    monkeypatch.setattr(floor, "download", lambda _label, name, *_rest, **_options: names.append(name))
    (tmp_path / "plano-1.xlsx").write_bytes(plan_workbook(planned(case("small-1").application())))
    app = upload(open_page("data", "own"), tmp_path / "plano-1.xlsx")
    workspace_of(app).type(orders={"Azul": 1}, date=datetime.date(2026, 3, 9))
    assert workspace_of(go(app, "plan")).application.number == 2
    assert names[-1] == "plan-2-2026-03-09-draft.xlsx"


def test_files_dropped_on_a_sample_can_go_to_the_own_mill(ledger):
    app = press(upload(open_page("data", "sample"), stock=listed(range(4))), "Take them to my mill")
    assert (len(ledger.mill().rows), workspace_of(app).chosen) == (4, "own")
    assert in_stock(open_page("data", "sample")) == "4,728"


def test_a_failed_upload_leaves_the_data_in_place_and_survives_a_reload():
    app = reload(upload(open_page("data"), stock=PILES + "E05F,1,x\nE05F,1,-1\n"))
    assert "Problems found: 2" in said(app.error)
    assert (list(app.table[0].value["Cell"]), in_stock(app)) == (["C2", "C3"], "4,728")
    assert not press(app, "Discard these files").error


def test_unknown_headers_are_matched_by_hand_and_can_be_matched_again(ledger):
    app = upload(open_page("data", "own"), x="Item;Fazenda;Disp.;Reserv.\nE05F;Boa Vista;700;20\n")
    assert app.error
    for matching, count in (
        ({"Item": "code", "Fazenda": "origin", "Reserv.": "bales"}, 20),
        ({"Reserv.": "", "Disp.": "bales"}, 700),
    ):
        for header, column in matching.items():
            rerun(labelled(app.selectbox, header).set_value(column))
        assert not press(app, "Read it this way").error
        assert list(ledger.mill().application.stock.values()) == [count]


def test_a_pile_blocked_in_the_grid_is_in_no_mix():
    workspace = workspace_of(reload(edit(open_page("data"), edited_rows={1: {"blocked": True}})))
    assert workspace.application.blocked == bales("A05F/2 487")
    assert ("A05F", "2") not in {(row["code"], row["origin"]) for row in blend.plan(workspace.case).mixes}
    assert history_of(workspace.mill).applications == case("sample").applications


def test_a_bad_edit_is_named_and_waits_over_a_reload_until_it_is_mended(ledger):
    before = set_up_mill(DATA / "small-1").mill()
    app = on_tab("blends", reload(edit(on_tab("blends"), "limits", edited_rows={0: {"min_pct": 20}})))
    assert "is above the maximum" in str(app.table[0].value.to_numpy())
    assert ledger.mill() == before
    assert not reload(edit(app, "limits", edited_rows={0: {"min_pct": "10,5"}})).error
    assert ledger.mill().blends["Branca"].limit("type", "A") == Limit(10.5, 15)
    assert ledger.mill().blends["Azul"] == before.blends["Azul"]


def test_undo_keeps_typed_orders_and_the_journal_tells_of_it(ledger):
    before = set_up_mill(DATA / "small-1").mill()
    app = edit(on_tab("blends"), "limits", edited_rows={0: {"min_pct": 1}})
    workspace_of(app).order("Azul", 9)
    on_tab("mill", press(app, "Undo the last change"))
    assert (ledger.mill().blends, workspace_of(app).application.orders["Azul"]) == (before.blends, 9)
    assert list(app.dataframe[0].value["What"]) == ["Change undone", "Tables edited: Limits", "Files loaded"]
    rerun(app.text_input(key="mill-name").set_value("Fiação Sul"))
    assert ledger.name() == "Fiação Sul"


def test_limits_proposed_from_a_history(ledger, tmp_path):
    limits = "blend,characteristic,class,min_pct,max_pct,spec_min_pct,spec_max_pct\nRosa,micronaire,F,10,90,40,60\n"
    set_up_mill(folder(tmp_path, **history_tables() | {"limits": limits}))
    rerun(unfold(on_tab("blends"), "from-history").button(key="helper-history").click())
    proposed = [ledger.mill().blends["Rosa"].limit("micronaire", name) for name in "FMG"]
    assert [(limit.min_pct, limit.max_pct) for limit in proposed] == [(40, 80), (20, 50), (0, 0)]


def test_a_renamed_blend_keeps_its_step(ledger):
    set_up_mill(DATA / "small-1", settings=blend.Settings(step_by_blend={"Branca": 9}))
    edit(on_tab("blends"), edited_rows={0: {"blend": "Neve"}})
    assert ledger.mill().settings.step_by_blend == {"Neve": 9}


def test_what_anybody_typed_follows_a_renamed_blend_and_the_undo_of_that(ledger):
    loaded(ledger, stock=PILES + "E05F,1,100\nE05F,2,100\n", **BLENDS)
    app = on_tab("blends")
    other, mix = second_browser(open_page("plan")), bales("E05F/2 2")
    workspace_of(app).order("Rosa", 7)
    workspace_of(other).type(orders={"Rosa": 9}, by_hand={"Rosa": mix})
    edit(app, edited_rows={0: {"blend": "Neve"}})
    assert workspace_of(app).application.orders == {"Neve": 7}
    draft = workspace_of(rerun(other)).draft
    assert (draft.orders, draft.by_hand) == ({"Neve": 9}, {"Neve": mix})
    assert workspace_of(press(app, "Undo the last change")).application.orders == {"Rosa": 7}


def test_a_changed_limit_stays_over_a_reload():
    set_up_mill(DATA / "small-1")
    app = on_tab("blends")
    before = workspace_of(app).mill.blends
    changed = workspace_of(edit(app, "limits", edited_rows={0: {"min_pct": 1}})).mill.blends
    assert workspace_of(reload(app)).mill.blends == changed != before


def test_an_edit_keeps_the_deliveries_and_the_targets():
    app = unfold(on_tab("blends", open_page("data", "sample-hvi")), "last-mix")
    before = workspace_of(app).mill
    mill = workspace_of(edit(app, "previous_means", edited_rows={0: {"mean": "4.25"}})).mill
    assert mill.previous_means["Denim"]["micronaire"] == 4.25
    assert mill.blends["Denim"].targets["rd"] == Target(max_step=1)
    assert (mill.deliveries, mill.rows) == (before.deliveries, before.rows)


def test_a_waiting_edit_does_not_undo_what_another_person_saved_meanwhile(ledger):
    set_up_mill(tiny("E05F 100"))
    workspace = workspace_of(open_page("data"))
    [pile] = setting_up.tables_of(workspace.mill)["stock"]
    workspace.edit({"stock": [pile | {"bales": "many"}]})
    setting_up.edit(Desk(ledger, ledger.mill(), "Rui"), {"stock": [pile | {"bales": 210}]})
    workspace.refresh()
    workspace.edit({"stock": [pile | {"bales": 90}]})
    assert ledger.mill().application.stock == bales("E05F 210")
    workspace.edit({}, overwrite=True)
    assert ledger.mill().application.stock == bales("E05F 90")


def test_a_lot_has_one_row_with_its_grower_grade_state_and_age(ledger):
    day = datetime.date.today() - datetime.timedelta(40)
    rows = f"1,L1,Norte,4.0,31-1,{day},\n2,L1,Norte,4.2,31-2,,yes\n3,L2,Sul,,,,\n"
    loaded(ledger, stock="bale,lot,origin,mic,cg,received,blocked\n" + rows, **BLENDS)
    first, second = open_page("data").dataframe[0].value.to_dict("records")
    wanted = {"Lot": "L1", "Grower": "Norte", "Grade": "31", "Free bales": 1, "Blocked": 1, "Age (days)": 40}
    assert ({name: first[name] for name in wanted}, second["Waiting for readings"]) == (wanted, 1)


def test_a_blend_is_copied_with_its_rules_and_a_growers_share_is_capped_in_the_copy_alone():
    app = on_tab("blends", open_page("data", "sample-hvi"))
    app.text_input(key="copy-name").set_value("Denim 2")
    unfold(press(app, "Copy"), "shares")
    edit(app, "shares", added_rows=[{"column": "origin", "value": "Synthetic farm 1", "max_pct": "25"}])
    old, new = (workspace_of(app).mill.blends[name] for name in ("Denim", "Denim 2"))
    assert new == replace(
        old, name="Denim 2", shares={**old.shares, ("origin", "Synthetic farm 1"): Share(max_pct=25)}
    )


def test_a_warning_that_was_seen_is_folded_the_next_time_and_a_new_one_is_not(ledger):
    loaded(ledger, stock=listed(range(4)), **BLENDS)
    app = upload(open_page("data"), monday="bale,mic,cg,category\n71,4.1,31,5\n")
    assert [fold.label for fold in (*app.expander, *app.status) if "(1)" in fold.label] == [
        "Please check these points (1)."
    ]
    app = upload(
        reload(press(app, "Add to the stock")), tuesday="bale,mic,cg,category\n72,4.1,31,5\n73,,31,5\n"
    )
    folds = {fold.label: fold.proto.expanded for fold in (*app.expander, *app.status) if "(1)" in fold.label}
    assert folds == {"Please check these points (1).": True, "As with earlier files (1)": False}
