"""Targets, readings, deliveries and the bales issued."""

import datetime
from dataclasses import replace

import pytest

import blend
from blend.domain.readings import Target
from blend.domain.settings import Settings
from blend.domain.targets import unapplied_targets
from blend.i18n import LANGUAGES
from blend.mill.commands.setting_up import history_of, with_edits
from blend.planning.methods import plan_application
from blend.reading.cases import CaseReader, sheets_of
from blend.reports.excel.folders import case_files
from blend.reports.excel.workbooks import plan_workbook
from blend.tables.editing import editable_tables, edited
from blend.tables.records import case_tables
from tests import uploads
from tests.cases import DATA, pile
from tests.screens import set_up_mill
from tests.tables.test_round_trip import reopened

HEAD = "bale,lot,origin,mic,cg,category,uhml,Neps,price\n"
MILL = {
    "bale_list": HEAD + "".join(f"B{n},L{n % 2},MT,4.{n % 4},31,5,29.{n},2{n}0,100\n" for n in range(8)),
    "blends": "blend,bales_per_mix\nRosa,2\n",
    "demand": "application,blend,mixes\n1,Rosa,2\n",
}
DELIVERIES = "application," + HEAD + "2,C1,L2,BA,4.2,31,5,30.5,250,120\n"
ISSUED = "application,blend,mix,bale\n1,Rosa,1,B0\n1,Rosa,1,B1\n1,Rosa,2,B2\n1,Rosa,2,B3\n2,Rosa,1,B4\n2,Rosa,1,C1\n"
HISTORY = {"deliveries": DELIVERIES, "issued": ISSUED, "targets": "blend,reading,max\nRosa,neps,300\n"}


def sheets(**tables):
    return sheets_of([(f"{name}.csv", text.encode()) for name, text in tables.items()])


def read_all(files):
    reader = CaseReader()
    reader.add(files)
    return reader.case()


def read(**tables):
    return read_all(sheets(**MILL | tables))


def uploaded(case, **tables):
    return uploads.loaded(set_up_mill(case), **tables)


def rosa(case):
    return case.applications[0].blends["Rosa"]


def warned(case):
    return " ".join(map(str, case.warnings))


@pytest.mark.parametrize(
    ("row", "target"),
    [
        ("UHML,1.15,0.01", Target(min=29.21, max_step=0.254)),
        ("Comprimento,36,0.5", Target(min=28.575, max_step=0.396875)),
        ("length,29.5,0.25", Target(min=29.5, max_step=0.25)),
        ("length,1.15,0.25", Target(min=29.21, max_step=0.25)),
        ("length,,0.01", Target(max_step=0.254)),
        ("length (mm),36,0.01", Target(min=36, max_step=0.01)),
    ],
)
def test_a_length_target_is_kept_in_millimetres(row, target):
    case = read(targets=f"blend,reading,min,max_step\nRosa,{row}\n")
    assert rosa(case).targets == rosa(reopened(case)).targets == {"length": target}


@pytest.mark.parametrize(
    ("header", "typed", "mm"), [("UHML", "1.15", 29.21), ("Len", "36", 28.575), ("UHML (mm)", "36", 36)]
)
def test_a_listed_length_is_kept_in_millimetres(header, typed, mm):
    case = read(bale_list=f"bale,mic,{header}\n1,4.2,{typed}\n")
    for same in (case, reopened(case), read_all(sheets_of(list(case_files(case).items())))):
        assert same.applications[0].bale_list[0].readings["length"] == mm


def test_a_lots_weight_price_and_date():
    case = read(
        bale_list="Lote;Fardos;Mic;Peso;Preço (R$/kg);Data de entrada\nA;10;4,2;2200;9,5;02/03/2026\n"
    )
    readings = case.applications[0].bale_list[0].cells()
    assert (readings["weight"], readings["price"]) == (220, 2090)
    assert readings["received"] == datetime.date(2026, 3, 2)


def test_targets_as_columns_of_the_blends():
    case = read(
        blends="Mistura;Fardos por mista;UHML mín;CV Mic máx;Máx fardos por lote;Variação +b;Mic máx (fardo);Neps máx;Peso da mista (kg);Res ideal\nRosa;36;1,18;6;5;0,2;4,9;250;7700;30\n"
    )
    assert rosa(case).targets == {
        "length": Target(min=29.972),
        "micronaire": Target(max_cv_pct=6, bale_max=4.9),
        "plus_b": Target(max_step=0.2),
        "Neps": Target(max=250),
    }
    assert rosa(case).max_lot_pct * 36 / 100 == pytest.approx(5, abs=1e-12)
    assert "H1" not in warned(case) and "J1: The column “Res ideal” looks like a target" in warned(case)
    assert "weight of a mix" in str(list(unapplied_targets(case.applications[0], Settings()))[-1])


def test_wide_targets_leave_the_blends_as_they_are():
    case = uploaded(read(), metas="Mistura,Res mín,Máx % por lote\nRosa,30,50\n").case
    assert (rosa(case).size, rosa(case).max_lot_pct, rosa(case).targets) == (2, 50, {"strength": Target(30)})


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"targets": "blend,reading,min,max\nRosa,Res,31,30\n"}, "D2: Rosa, Strength.*is above"),
        (
            {
                "blends": "blend,bales_per_mix,mic max\nRosa,2,4.2\n",
                "targets": "blend,reading,min\nRosa,mic,4.3\n",
            },
            "C2: Rosa, Micronaire.*is above",
        ),
        ({"targets": "blend,reading,min\nRosa,Res,31\nRosa,strength,30\n"}, "C3: Rosa has two different"),
        ({"deliveries": DELIVERIES.replace("C1,L2", "B1,L1")}, "B2: The bale B1 is in the bale list"),
        (HISTORY | {"issued": ISSUED + "2,Rosa,2,Z9\n"}, "D8: The bale Z9 is in neither"),
        (HISTORY | {"issued": ISSUED + "2,Rosa,2,B0\n"}, "D8: The bale B0 was issued already"),
        (HISTORY | {"issued": ISSUED.replace("2,Rosa,1,C1", "1,Rosa,3,C1")}, "D7: .* only delivered"),
        ({"issued": "application,blend,mix,lot,bales\n1,Rosa,1,L0,5\n"}, "D2: .* by then has 4"),
    ],
)
def test_contradictions_are_refused_at_their_cell(tables, said):
    with pytest.raises(blend.InputError, match=said):
        read(**tables)


def test_doubtful_targets_are_kept_with_a_warning():
    case = read(targets="blend,reading,min\nRosa,strenght,30\nRosa,mic,42\n")
    assert "Did you mean “strength”?" in warned(case) and "runs from 1.5 to 8" in warned(case)
    assert list(rosa(case).targets) == ["strenght", "micronaire"]


def test_a_later_target_may_name_any_numeric_column():
    later = [{"blend": "Rosa", "reading": "neps", "max": 250}]
    saved = reopened(read())
    for case in (
        uploaded(saved, targets="blend,reading,max\nRosa,NEPS,250\n").case,
        edited(saved, {"targets": later}),
    ):
        assert rosa(case).targets == {"Neps": Target(max=250)}
        assert case.applications[0].bale_list[1].value("Neps") == 210


def test_a_list_with_only_micronaire_has_one_type_and_category():
    case = read(bale_list="lot,bales,mic\nA,40,4.2\nB,30,3.7\nC,110,\n")
    assert "count as H" in warned(case) and "Waiting for their readings" in warned(case)
    classes = editable_tables(case)["classes"]
    for same in (
        case,
        reopened(case),
        with_edits(
            set_up_mill(case).mill(), {"classes": [classes[0] | {"label": "Best"}, *classes[1:]]}
        ).case,
    ):
        assert same.applications[0].stock == {pile("H03M/-"): 40, pile("H03F/-"): 30}


def test_an_empty_column_does_not_hide_a_full_one():
    case = read(bale_list="Bale,Mic,Grade,ColorGrade,SCI\n1,4.1,,21-1,130\n")
    assert case.applications[0].stock == {pile("D05M/-"): 1}


def test_a_pile_is_picked_where_its_free_bales_are():
    stock = "code,origin,bales,price,location,blocked\nE05F,1,9,10,QUARANTINE,yes\nE05F,1,9,100,A2,\n"
    today = read_all(sheets(stock=stock, blends=MILL["blends"])).applications[0]
    assert (today.prices, today.locations) == ({pile("E05F"): 100}, {pile("E05F"): "A2"})


def test_the_bales_issued_make_a_history():
    case = read(**HISTORY)
    first, second = case.applications
    assert [[row.bale for row in mix] for mix in first.consumed.laydowns["Rosa"]] == [
        ["B0", "B1"],
        ["B2", "B3"],
    ]
    assert [row.bale for row in second.bale_list] == ["B4", "B5", "B6", "B7", "C1"]
    assert (second.orders, second.previous) == ({"Rosa": 1}, {"Rosa": {pile("H05M/MT"): 2}})
    assert second.previous_means["Rosa"] == pytest.approx({"micronaire": 4.25, "length": 29.25, "Neps": 225})
    assert case.arrival_prices == {pile("H05M/BA"): 120}


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_history_is_saved_as_it_was_told(language):
    case = read(**HISTORY)
    sizes = {name: len(records) for name, records in case_tables(case).items() if records}
    assert sizes == {"blends": 1, "demand": 2, "bale_list": 8, "targets": 1, "deliveries": 1, "issued": 6}
    assert reopened(case, language) == case


def test_a_history_of_lots():
    lots = "lot,bales,mic\nA,5,4.2\nB,5,4.0\n"
    case = read(
        bale_list=lots, issued="application,blend,mix,lot,bales\n1,Rosa,1,A,2\n2,Rosa,1,A,1\n2,Rosa,1,B,1\n"
    )
    assert [row.bales for row in case.applications[1].bale_list] == [3, 5]
    assert reopened(case) == case


def test_a_history_outlives_edits_and_uploads():
    case = read(**HISTORY)
    assert edited(case, {}) == case
    for name, text in (MILL | HISTORY).items():
        assert history_of(uploaded(case, **{name: text})) == case, name
    assert (
        history_of(uploaded(read(deliveries=DELIVERIES, targets=HISTORY["targets"]), issued=ISSUED)) == case
    )
    renamed = edited(case, {"blends": [{"blend": "Azul", "bales_per_mix": 2}]})
    assert renamed == read(**{name: text.replace("Rosa", "Azul") for name, text in (MILL | HISTORY).items()})
    classes = editable_tables(case)["classes"]
    reclassed = edited(case, {"classes": [classes[0] | {"label": "Best"}, *classes[1:]]})
    assert [a.consumed for a in reclassed.applications] == [a.consumed for a in case.applications]


def test_a_delivery_that_is_in_a_new_list_has_come():
    case = uploaded(
        read(deliveries=DELIVERIES), bale_list=MILL["bale_list"] + "C1,L2,BA,4.2,31,5,30.5,250,120\n"
    ).case
    assert (case.deliveries, len(case.applications[0].bale_list)) == ({}, 9)


@pytest.mark.parametrize("pick_by", ["bale", "lot"])
def test_the_plan_workbook_carries_on(pick_by):
    settings = Settings(pick_by=pick_by, step_by_reading={"length": 0.04, "Neps": 50})
    today = read(targets=HISTORY["targets"]).applications[0]
    plan = plan_application(today, settings)
    book = sheets_of([("plan.xlsx", plan_workbook(plan))])
    case = read_all(book + sheets(deliveries=DELIVERIES))
    tomorrow = case.applications[0]
    assert (case.settings, tomorrow.blends) == (settings, today.blends)
    assert tomorrow.previous_means["Rosa"] == pytest.approx(plan.last_mixes["Rosa"].means)
    assert tomorrow.stock == {pile("H05M/MT"): 4, pile("H05M/BA"): 1}
    assert tomorrow.bale_list[:-1] == tuple(plan.next_application.bale_list)


def stored_scenario():
    return replace(read(**HISTORY), settings=Settings(pick_by="lot", step_by_reading={"length": 0.3}))


def test_a_scenario_of_format_2_opens_whole():
    assert blend.read_case(DATA / "stored" / "scenario-2.xlsx") == stored_scenario()


@pytest.mark.parametrize(("typed", "lot"), [("ab", "AB"), ("7", "007"), ("01", "01"), ("ended", "ended")])
def test_the_last_recipe_s_lots_are_spelt_as_in_the_bale_list(typed, lot):
    case = read(
        bale_list="lot,bales,mic\nAB,5,4.2\n007,5,4.0\n1,5,4.0\n01,5,4.0\n",
        previous_lots=f"blend,lot,bales\nRosa,{typed},2\n",
    )
    assert case.applications[0].previous_lots == {"Rosa": {lot: 2}}


def stored_scenario_by_lot():
    by_lot = read(
        bale_list="lot,bales,mic,crop,opened\nAB,5,4.2,2025,yes\n007,5,4.0,2026,\n",
        blends="blend,bales_per_mix,max_lots\nRosa,4,2\n",
        previous_lots="blend,lot,bales\nRosa,AB,4\n",
        shares="blend,column,value,max_pct\nRosa,crop,2026,50\n",
    )
    return replace(by_lot, settings=Settings(plan_by="lot", pick_by="front"))


def test_a_scenario_of_format_3_opens_whole():
    assert blend.read_case(DATA / "stored" / "scenario-3.xlsx") == stored_scenario_by_lot()
