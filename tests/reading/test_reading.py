"""Reading a case, and what is said of a bad one."""

import pytest

import blend
from blend.domain.case import MAX_ORIGINS
from tests.cases import bales, case, folder, problems, xlsx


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


def test_too_many_origins_are_refused(tmp_path):
    rows = "".join(f"E05F,{origin},9\n" for origin in range(MAX_ORIGINS + 1))
    assert "is too large" in problems(folder(tmp_path, stock="code,origin,bales\n" + rows))[0]


def test_the_sample_workbook_is_the_published_case():
    assert case("sample") == case("mill-2005")
