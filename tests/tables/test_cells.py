"""What one cell means. A cell that could be misread is refused or queried."""

import datetime

import pytest

import blend
from tests.cases import DATA, bales, folder, pile, problems, xlsx


def read(tmp_path, **tables):
    return blend.read_case(folder(tmp_path, **tables))


@pytest.mark.parametrize("cell", ["-5", "−5", "(5)", "-5 fardos"])
def test_a_withdrawal_stays_negative(tmp_path, cell):
    case = read(tmp_path, arrivals=f"application,code,origin,bales\n2,B05M,1,{cell}\n")
    assert case.arrivals == {2: bales("B05M -5")}


@pytest.mark.parametrize(
    "cell",
    ["03/10/2005", "3/10/05", "2005-10-03", "20051003", "38628", "3 de outubro de 2005", "Oct 3, 2005"],
)
def test_spellings_of_a_date(tmp_path, cell):
    case = read(tmp_path, demand=f"date;blend;mixes\n{cell};Azul;1\n")
    assert case.application().date == datetime.date(2005, 10, 3)


@pytest.mark.parametrize(("neighbour", "price"), [("980,50", 1250), ("980.50", 1.25)])
def test_a_neighbour_shows_which_mark_is_the_decimal_one(tmp_path, neighbour, price):
    case = read(tmp_path, stock=f"code;origin;bales;price\nB05M;1;4;1.250\nC05M;1;4;{neighbour}\n")
    assert case.application().prices == {pile("B05M"): price, pile("C05M"): 980.5}


@pytest.mark.parametrize("cell", [7.89e17, "7,89E+17"])
def test_a_name_that_the_spreadsheet_rounded_is_refused(tmp_path, cell):
    path = xlsx(tmp_path / "s.xlsx", stock=[["code", "origin", "bales"], ["B05M", cell, 4]])
    [problem] = problems(DATA / "small-1", stock=path)
    assert "cell B2: The spreadsheet has rounded this long number" in problem


@pytest.mark.parametrize("style", ['0"%"', r"0\%"])
def test_a_percent_sign_that_is_only_a_label_multiplies_nothing(tmp_path, style):
    rows = [["blend", "characteristic", "class", "min_pct", "max_pct"], ["Azul", "type", "A", 0, (15, style)]]
    case = blend.read_case(DATA / "small-1", limits=xlsx(tmp_path / "l.xlsx", limits=rows))
    assert case.application().blends["Azul"].limit("type", "A").max_pct == 15


def test_an_open_quotation_mark_swallows_no_rows(tmp_path):
    stock = 'code,origin,bales,location\nB05M,1,4,"A1\nC05M,1,4,A2\nC05G,1,4,A3\n'
    [problem] = problems(folder(tmp_path, stock=stock))
    assert "cell A2: A quotation mark opens here" in problem
