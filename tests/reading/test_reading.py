"""Reading a case, and what is said of a bad one."""

import pytest

import blend
from blend.domain.case import MAX_ORIGINS
from blend.domain.errors import InputError
from blend.reading.dataset import Dataset, sample_dataset, sheets_of, with_upload
from blend.reports.workbooks import plan_workbook
from tests.cases import ROOT, bales, case, folder, planned, problems, xlsx


def test_rows_of_one_pile_add_up_and_origins_are_text(tmp_path):
    path = folder(tmp_path, stock="code,origin,bales\nB05M,007,5\nBO5M,007,6\nB05M,7,1\nB05M,NA,2\n")
    assert blend.read_case(path).application().stock == bales("B05M/007 11, B05M/7 1, B05M/NA 2")


def test_a_mill_with_codes_of_its_own(tmp_path):
    tables = {
        "classes": [
            ["characteristic", "class", "value"],
            ["type", "Br"],
            ["type", "Cr"],
            ["micronaire", "fi", 3.5],
            ["micronaire", "gr", 4.5],
        ],
        "stock": [
            ["type", "reduction", "category", "micronaire", "origin", "bales"],
            ["Br", 0, 5, "fi", "MT", 50],
            ["Cr", 0, 5, "gr", "BA", 50],
        ],
        "blends": [["blend", "bales_per_mix", "micronaire_min"], ["Fio", 10, 4.2]],
        "demand": [["blend", "mixes"], ["Fio", 1]],
        "previous": [
            ["blend", "code", "origin", "bales"],
            ["Fio", "Br05fi", "MT", 3],
            ["Fio", "Cr05gr", "BA", 7],
        ],
    }
    plan = blend.plan(blend.read_case(xlsx(tmp_path / "own.xlsx", **tables)), blend.Settings(max_step=50))
    assert [(row["code"], row["bales"]) for row in plan.mixes] == [("Br05fi", 3), ("Cr05gr", 7)]


def test_every_problem_is_listed_with_its_cell(tmp_path):
    path = folder(
        tmp_path,
        stock="code,origin,bales\nB05M,1,-3\nZ05M,1,4\nB05M,,4\nB05M,1,2.5\nB05M,1,many\n",
        demand="blend,mixes\nAsul,2\n",
    )
    found = problems(path)
    assert sorted(problem.split(":")[0] for problem in found) == [
        "demand.csv, cell A2",
        *(f"stock.csv, cell {cell}" for cell in ("A3", "B4", "C2", "C5", "C6")),
    ]
    assert any("Did you mean “Azul”?" in problem for problem in found)


def test_a_missing_table_or_column_is_named(tmp_path):
    path = folder(tmp_path, limits="blend,characteristic,class,min_pct\nAzul,type,A,0\n")
    (path / "demand.csv").unlink()
    found = "\n".join(problems(path))
    assert "needs the columns max_pct" in found
    assert "“demand” is missing" in found


@pytest.mark.parametrize(
    ("cell", "said"), [("=B1*2", "formula with no stored value"), ("#N/A", "error #N/A")]
)
def test_a_formula_or_error_is_never_read_as_no_limit(tmp_path, cell, said):
    rows = [["blend", "characteristic", "class", "min_pct", "max_pct"], ["Azul", "type", "A", 5, cell]]
    [problem] = problems(folder(tmp_path), limits=xlsx(tmp_path / "l.xlsx", Plan1=rows))
    assert problem.startswith("l.xlsx, sheet Plan1, cell E2")
    assert said in problem


def upload(dataset, *paths):
    sheets = sheets_of([(path.name, path.read_bytes()) for path in paths])
    return with_upload(dataset, dataset.case.application(), sheets)


def test_stock_and_specification_load_together_or_in_turn():
    stock, specification = ROOT / "sample_data" / "stock.xlsx", ROOT / "sample_data" / "specification.xlsx"
    together = upload(sample_dataset(), stock, specification)
    in_turn = upload(upload(sample_dataset(), stock), specification)
    assert together.case == in_turn.case
    assert together.case.application().stock == case("sample").application().stock
    assert not in_turn.borrowed


def test_a_mills_blends_inherit_nothing_from_the_samples_of_the_same_name(tmp_path):
    dataset = upload(
        sample_dataset(), xlsx(tmp_path / "b.xlsx", blends=[["blend", "bales_per_mix"], ["Azul", 30]])
    )
    application = dataset.case.application()
    assert (application.previous, application.blends["Azul"].limits) == ({}, {})


def test_a_file_with_no_table_fails_the_upload(tmp_path):
    with pytest.raises(InputError, match="No table was recognised"):
        upload(sample_dataset(), xlsx(tmp_path / "x.xlsx", Plan1=[["a", "b"], [1, 2]]))


def test_yesterdays_plan_and_todays_stock_load_together(tmp_path):
    plan = planned(case("small-1").application())
    (tmp_path / "plan.xlsx").write_bytes(plan_workbook(plan))
    (tmp_path / "hoje.csv").write_text("code,origin,bales\nB05M,1,77\n")
    application = upload(sample_dataset(), tmp_path / "plan.xlsx", tmp_path / "hoje.csv").case.application()
    assert (application.stock, application.previous) == (bales("B05M 77"), plan.mixes)


def test_a_new_stock_keeps_the_blocks_and_the_spelling_of_origins(tmp_path):
    earlier = blend.read_case(
        folder(tmp_path, stock="code,origin,bales,blocked\nB05M,Goiás,5,sim\nC05M,Goiás,5,\n")
    )
    (tmp_path / "hoje.csv").write_text("code,origin,bales\nB05M,GOIAS,7\nC05M,GOIAS,4\n")
    today = upload(Dataset(earlier, {}), tmp_path / "hoje.csv").case
    assert (today.application().blocked, today.application().stock) == (
        bales("B05M/Goiás 7"),
        bales("C05M/Goiás 4"),
    )
    assert "stay blocked" in str(today.warnings[-1])


def test_too_many_origins_are_refused(tmp_path):
    rows = "".join(f"E05F,{origin},9\n" for origin in range(MAX_ORIGINS + 1))
    assert "is too large" in problems(folder(tmp_path, stock="code,origin,bales\n" + rows))[0]


def test_the_sample_workbook_is_the_published_case():
    assert case("sample") == case("mill-2005")
