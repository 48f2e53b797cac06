"""Recipes, open lots and shares go on through the stored mill, the plan workbook, the outlook and a replay."""

import shutil

import pytest

import blend
from blend.domain.case import Share
from blend.domain.settings import Settings
from blend.mill.commands import warehouse
from blend.mill.drafts.draft import Draft, change_draft, drafts_of
from tests.cases import DATA
from tests.commands import run, run_json
from tests.ledgers import afresh, desk

TABLES = {
    "bale_list": "bale,lot,origin,micronaire,grade,category,Safra,Variedade\n"
    + "".join(
        f"{lot}{n},{lot},Farm,4.1,31,5,{crop},{variety}\n"
        for lot, crop, variety in (
            ("A", 2026, "FM"),
            ("B", 2026, "TMG"),
            ("C", 2026, "FM"),
            ("D", 2025, "TMG"),
        )
        for n in range(20)
    ),
    "blends": "blend,bales_per_mix,max_lots\nRosa,6,3\n",
    "demand": "blend,mixes\nRosa,2\n",
    "previous_lots": "blend,lot,bales\nRosa,C,4\nRosa,D,2\n",
    "shares": "blend,column,value,min_pct,max_step\nRosa,variedade,tmg,30,\nRosa,safra,,,34\n",
}
RECIPE = {"C": 4, "D": 2}


@pytest.fixture
def case(tmp_path):
    (folder := tmp_path / "case").mkdir()
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def recipes(told):
    return [
        {lot: lots.count(lot) for lot in set(lots)}
        for mix in told["laydowns"]
        for lots in [[bale["lot"] for bale in mix["bales"]]]
    ]


def test_shares_name_columns_and_values_as_the_list_spells_them(case):
    application = blend.read_case(case).application()
    assert application.blends["Rosa"].shares == {
        ("variedade", "TMG"): Share(30),
        ("crop", ""): Share(max_step=34),
    }
    assert [application.bale_list[40].text(column) for column in ("crop", "variedade")] == ["2026", "FM"]


@pytest.mark.parametrize("pick_by", ["bale", "front", "lot"])
def test_the_mill_keeps_the_recipe_and_a_void_takes_it_back(ledger, case, pick_by):
    run("mill", "load", case)
    first = run_json("mill", "release", "--plan-by", "lot", "--pick-by", pick_by)[1]
    before = afresh(ledger)
    assert (recipes(first), before.open_lots) == ([RECIPE] * 2, {"C", "D"})
    assert before.previous_shares["Rosa"]["crop"] == pytest.approx({"2026": 200 / 3, "2025": 100 / 3})
    assert recipes(run_json("mill", "release")[1]) == [RECIPE] * 2
    shown = run_json("mill", "show", "--application", 1)[1]["laydowns"]
    assert shown == [mix | {"state": "released"} for mix in first["laydowns"]]
    run("mill", "void", 2)
    assert afresh(ledger).application == before.application


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_plan_workbook_is_the_next_case(case, tmp_path, language):
    run(
        "plan",
        case,
        "--plan-by",
        "lot",
        "--pick-by",
        "front",
        "--out",
        tmp_path / "plan.xlsx",
        language=language,
    )
    following = blend.read_case(tmp_path / "plan.xlsx")
    application = following.application()
    assert (following.settings.pick_by, following.settings.general_step, following.warnings) == (
        "front",
        None,
        (),
    )
    assert application.previous_lots == {"Rosa": RECIPE}
    assert {row.lot for row in application.bale_list if row.opened} == {"C", "D"}
    assert application.blends == blend.read_case(case).application().blends
    assert application.previous_shares["Rosa"]["variedade"] == pytest.approx({"FM": 200 / 3, "TMG": 100 / 3})


def test_the_outlook_and_a_replay_go_on_from_the_recipe(ledger, case, tmp_path):
    outlook = run_json("outlook", case, "--plan-by", "lot", "--horizon", 2, "--no-remedies")[1]
    assert [recipes(each) for each in outlook["applications"]] == [[RECIPE] * 2] * 2
    run("mill", "load", case)
    for _day in range(2):
        run("mill", "release", "--plan-by", "lot")
    run("ledger", "export", tmp_path / "export")
    replay = run_json("replay", tmp_path / "export")[1]["applications"]
    assert [recipes(each) for each in replay] == [[RECIPE] * 2] * 2
    assert [mix["changeover_pct"] for each in replay for mix in each["real_laydowns"]] == [0] * 4


def test_a_typed_step_holds_by_lot_even_if_it_is_the_usual_one(ledger, case):
    run("mill", "load", case)
    run("mill", "release", "--plan-by", "lot", "--max-step", 5, "--accept-breaches")
    assert afresh(ledger).settings.general_step == 5


def test_the_warehouse_is_asked_once_and_drafts_follow_the_answer(ledger, case):
    (case / "blends.csv").write_text("blend,bales_per_mix\nRosa,40\n")
    run("mill", "load", case)
    change_draft(ledger, "other", Draft(1, settings=Settings(steadiness=0.5)), lambda draft: draft)
    assert (warehouse.is_to_be_asked(ledger.mill()), warehouse.suggested_way(ledger.mill())) == (
        True,
        "front",
    )
    mill = warehouse.set_warehouse(desk(ledger), "front")
    assert (warehouse.is_to_be_asked(mill), mill.blends["Rosa"].max_lots) == (False, 12)
    assert drafts_of(ledger, "other")[1].settings == Settings(steadiness=0.5, plan_by="lot", pick_by="front")


def test_a_ledger_of_format_2_learns_its_recipes_from_its_releases(ledger):
    shutil.copy(DATA / "stored" / "ledger-2.sqlite", ledger.path)
    mill, last = afresh(ledger), ledger.last().plan.audit.measured[-1]
    assert mill.previous_lots == {"Rosa": last.lots} != {"Rosa": {}}
    assert mill.open_lots == {row.lot for row in ledger.last().taken} & {row.lot for row in mill.rows}
