"""What is downloaded opens again."""

from dataclasses import replace

import pytest
from openpyxl import load_workbook

import blend
from blend.domain.case import Blend
from blend.i18n import LANGUAGES, speaking
from blend.reports.workbooks import plan_workbook, template_workbook
from tests.cases import case, planned, tiny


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
