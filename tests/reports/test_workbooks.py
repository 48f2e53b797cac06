"""What is downloaded opens again."""

import datetime
import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import blend
from blend.domain.case import Blend
from blend.i18n import LANGUAGES, speaking
from blend.reports.excel.workbooks import plan_workbook, template_workbook
from tests.cases import case, planned, problems, tiny
from tests.reports.papers import RELEASED, named


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_plan_loads_back_as_the_next_application(tmp_path, language):
    application = case("sample").application()
    plan, path = planned(application, max_step=7.5), tmp_path / "plan.xlsx"
    with speaking(language):
        path.write_bytes(plan_workbook(plan))
    for following in (blend.read_case(path), blend.read_case("sample", stock=path, previous=path)):
        assert sum(following.application().stock.values()) == 4728 - 720
        assert following.application().stock == plan.closing_stock
        assert following.application().previous == {**application.previous, **plan.mixes}
        assert not following.warnings
    assert blend.read_case(path).settings == plan.settings


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_template_plans_as_it_is(tmp_path, language):
    with speaking(language):
        (tmp_path / "t.xlsx").write_bytes(template_workbook())
    template = blend.read_case(tmp_path / "t.xlsx")
    assert (blend.plan(template).status, template.warnings) == ("ok", ())


def test_a_name_is_never_a_formula(tmp_path):
    name = "=1+1"
    application = replace(tiny("E05F/=A1 50"), blends={name: Blend(name, 10)}, orders={name: 1})
    (tmp_path / "p.xlsx").write_bytes(plan_workbook(planned(application)))
    book = load_workbook(tmp_path / "p.xlsx")
    assert {"Mixes", "Closing stock", "Audit", "settings"} <= set(book.sheetnames)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert list(blend.read_case(tmp_path / "p.xlsx").application().blends) == [name]


def test_each_bale_issued_has_a_flat_row_and_each_sheet_its_print_header():
    plan = named()
    book = load_workbook(io.BytesIO(plan_workbook(plan, replace(RELEASED, released=False))))
    header, *rows = book["For the ERP"].values
    first = plan.bales_taken[0]
    assert dict(zip(header, rows[0], strict=True)) == {
        **{"Application": 7, "Date": datetime.datetime(2026, 3, 9), "Plant": "Norte", "Blend": "Rosa"},
        **{"Mix": 1, "Place": "A1", "Bale": "00789812345000000000", "Lot": "MT-0", "Code": "3T5M"},
        **{"Origin": "MT0", "Location": "A1", "Weight (kg)": 200.5, "Price": 1800, "Status": "DRAFT"},
        **{"Revision": 1, "Micronaire": first.value("micronaire")},
    }
    assert [row[6] for row in rows] == [row.bale for row in plan.bales_taken]
    for sheet in book:
        head = sheet.oddHeader
        assert (head.left.text, head.center.text) == ("Fiação Exemplo", "Application 7 · 2026-03-09")
        assert head.right.text == "DRAFT · page &P of &N"
        if sheet.title != "Audit":
            assert (sheet.auto_filter.ref, sheet.print_title_rows) == (sheet.dimensions, "$1:$1")


def test_a_plan_by_pile_issues_every_bale_of_every_mix():
    book = load_workbook(io.BytesIO(plan_workbook(planned(tiny("E05F 50", mixes=3)))))
    assert [row[4] for row in book["For the ERP"].values][1:] == [1] * 10 + [2] * 10 + [3] * 10


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(
    ("demand", "number", "mixes"),
    [
        (None, 8, 2),
        ("blend,mixes\nRosa,1", 8, 1),
        ("application,blend,mixes\n7,Rosa,3\n8,Rosa,1", 8, 1),
        ("application,blend,mixes\n2,Rosa,1", 2, 1),
    ],
)
def test_the_workbook_opens_the_next_application_with_any_demand(tmp_path, language, demand, number, mixes):
    plan = planned(replace(tiny("E05F 50", mixes=2), number=7))
    with speaking(language):
        (tmp_path / "plan.xlsx").write_bytes(plan_workbook(plan))
    (tmp_path / "d.csv").write_text(demand or "", "utf-8")
    following = blend.read_case(tmp_path / "plan.xlsx", **({"demand": tmp_path / "d.csv"} if demand else {}))
    (application,) = following.applications
    assert (application.number, application.orders) == (number, {"Rosa": mixes})
    assert (application.stock, application.consumed, following.warnings) == (plan.closing_stock, None, ())


def test_a_spoilt_number_of_the_next_application_is_refused(tmp_path):
    book = load_workbook(io.BytesIO(plan_workbook(planned(tiny("E05F 50")))))
    cell = book["settings"].cell(book["settings"].max_row, 3, "two")
    book.save(tmp_path / "plan.xlsx")
    (problem,) = problems(tmp_path / "plan.xlsx")
    assert cell.coordinate in problem
    assert "number of the next application" in problem


def test_the_audit_lists_substitutes():
    stamp = replace(RELEASED, substitutes=(("Rosa", 1, 4, "OLD", "NEW"),))
    rows = [row[:5] for row in load_workbook(io.BytesIO(plan_workbook(named(20), stamp)))["Audit"].values]
    assert ("Rosa", 1, "B2", "OLD", "NEW") in rows


def test_a_bale_that_was_not_found_is_blocked_in_the_closing_stock(tmp_path):
    plan = planned(replace(blend.read_case("sample-hvi").application(), orders={"Denim": 1}))
    taken = {row.bale for row in plan.bales_taken}
    missing = next(row for row in plan.application.bale_list.free if row.bale not in taken)
    (tmp_path / "plan.xlsx").write_bytes(plan_workbook(plan, replace(RELEASED, missing=(missing,))))
    following = blend.read_case(tmp_path / "plan.xlsx").application()
    assert [row.bale for row in following.bale_list if row.blocked] == [missing.bale]
    assert sum(following.stock.values()) == sum(plan.closing_stock.values()) - 1
