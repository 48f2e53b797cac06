"""Statuses, units, and cells that a spreadsheet has changed. All values are invented."""

import datetime

import pytest

import blend
from blend.domain.errors import InputError
from blend.reading.cases import open_case, sheets_at
from blend.reports.excel.workbooks import case_workbook
from blend.tables.checking import case_from_records
from blend.tables.questions import ANY_FORM, Answers
from blend.tables.records import case_tables
from blend.tables.statuses import meaning_of
from tests.cases import DATA, bales, folder, pile, xlsx

ORDINARY = DATA / "forms" / "ordinary"
HEAD = "Fardo;Produtor;Mic;CG;Categoria"


def read(path, **answers):
    reader = open_case(DATA / "small-1", {})
    reader.findings.answers = Answers({(ANY_FORM, k.replace("_", "-")): v for k, v in answers.items()})
    reader.replace("stock", sheets_at(path))
    return reader.case()


@pytest.fixture
def typed(tmp_path):
    def typed(text, **answers):
        (path := tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return read(path, **answers)

    return typed


def listed(header, *cells):
    return f"{HEAD};{header}\n" + "".join(f"{n};MT;4,1;31;5;{cell}\n" for n, cell in enumerate(cells, 1))


def said(case):
    return " ".join(str(remark.text) for remark in case.warnings)


def readings(case, name):
    return [row.cells().get(name) for row in case.application().bale_list]


@pytest.mark.parametrize(
    ("name", "stock", "notice"),
    [
        ("grade-day-count.xlsx", "H05M/Aurora 2, I05M/Aurora 1, M05M/Aurora 1", "“11355” as 31-2"),
        ("status-column.csv", "H05M/Aurora 1", "“Consumido” were left out"),
        ("staple-32.csv", "H03M/Aurora 2", "Assumed: 32nds"),
        ("origin-stray-dot.csv", "B05M/Aurora 42", "“Aurora.” was read as “Aurora”"),
        ("price-per-kg.csv", "H05M/Aurora 2", "Assumed: per kg"),
        ("mic-tenths.csv", "H05M/Aurora 1, D03F/Aurora 1", "Assumed: tenths"),
        ("barcode-zeroed.csv", "H05M/Aurora 2, D03F/Ipê 1, M05G/Ipê 1", "rounded this long number"),
        ("untested-lots.csv", "H03M/Aurora 40, H03F/Ipê 30", "Waiting for their readings"),
    ],
)
def test_ordinary_files(name, stock, notice):
    case = read(ORDINARY / name)
    assert case.application().stock == bales(stock)
    assert notice in said(case)
    assert "twice" not in said(case)


@pytest.mark.parametrize(
    ("name", "column", "values"),
    [
        ("status-column.csv", "block_reason", [None, "Bloqueado"]),
        ("price-per-kg.csv", "price", [1820, 2002]),
        ("untested-lots.csv", "weight", [220, 225, 220]),
        ("staple-32.csv", "length", [28.575, 27.78125]),
    ],
)
def test_converted_values_are_kept_and_never_converted_again(tmp_path, name, column, values):
    case = read(ORDINARY / name)
    (saved := tmp_path / "saved.xlsx").write_bytes(case_workbook(case))
    for again in (case, case_from_records(case_tables(case)), blend.read_case(saved)):
        assert readings(again, column) == values


@pytest.mark.parametrize(
    ("meaning", "words"),
    [
        ("free", "Disponível|LIBERADO|Em estoque|no estoque|In stock|Libre|Desbloqueado|1 - Aprovado"),
        (
            "blocked",
            "Bloqueada|On hold|Não liberado|Cuarentena|Em análise|Not available|Liberado (reservado)",
        ),
        ("gone", "Consumido|Baixado em 03/02|USED|Vendida|Out of stock|Agotado"),
        (None, "X|Parcialmente consumido|Não bloqueado|Liberado com ressalva"),
    ],
)
def test_status_words(meaning, words):
    assert {meaning_of(word) for word in words.split("|")} == {meaning}


def test_an_unknown_status_blocks_until_a_person_says_otherwise(typed):
    text = listed("Status", "OK", "Z9")
    assert readings(case := typed(text), "block_reason") == [None, "Z9"]
    assert "What does “Z9” mean" in said(case)
    assert not typed(text, **{"status:z9": "free"}).application().blocked


def test_a_stock_by_pile_has_statuses_too(typed):
    today = typed(
        "code;origin;bales;Situación\nB05M;1;9;\nB05M;1;4;Retenido\nC05M;1;5;Vendido\n"
    ).application()
    assert (today.stock, today.blocked) == (bales("B05M 9"), bales("B05M 4"))


def test_a_bale_that_is_not_released_is_blocked(typed):
    assert readings(typed(listed("Liberado", "S", "N")), "block_reason") == [None, "Liberado: N"]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Obs", "fardo molhado"), ("X", "used"), ("Usado", "sim"), ("Data de baixa", "02/03/2026")],
)
def test_an_unread_column_that_tells_of_blocks_gets_a_warning(typed, header, cell):
    assert f"“{header}” was not read, though it holds “{cell}”" in said(typed(listed(header, "", cell)))


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Staple", "32", "length", 25.4),
        ("Staple", "29,4", "length", 29.4),
        ("UHML", "112", "length", 28.448),
        ("Length (in)", "112", "length", 28.448),
        ("UHML", "1,12", "length", 28.448),
        ("Str", "302", "strength", 30.2),
        ("UI", "820", "uniformity", 82),
        ("Rd", "780", "rd", 78),
        ("+b", "82", "plus_b", 8.2),
        ("Peso", "500", "weight", 226.796185),
        ("Net weight (lb)", "300", "weight", 136.077711),
        ("Peso;Preço (R$/@)", "210;135", "price", 1890),
        ("Peso;Preço arroba", "210;135", "price", 1890),
        ("Peso;Price (c/lb)", "226,796185;70", "price", 350),
        ("Peso;Preço", "226,796185;4,10", "price", 2050),
        ("Preço", "9,10", "price", 1820),
        ("Preço por fardo", "9,10", "price", 9.1),
        ("Preço", "1900", "price", 1900),
    ],
)
def test_units(typed, header, cell, column, value):
    assert readings(typed(listed(header, cell)), column) == [pytest.approx(value)]


def test_a_person_can_change_what_was_assumed(typed):
    assert "Assumed: per bale" in said(typed(text := listed("Preço", "135")))
    assert readings(typed(text, price_unit="arroba", bale_weight="210"), "price") == [1890]


def test_a_small_price_of_a_bale_stays_so_when_saved(typed, tmp_path):
    case = typed(listed("Preço", "9,10"), price_unit="bale")
    (saved := tmp_path / "saved.xlsx").write_bytes(case_workbook(case))
    assert readings(blend.read_case(saved), "price") == readings(read(saved), "price") == [9.1]


def test_arrivals_may_be_priced_by_weight(tmp_path):
    case = blend.read_case(folder(tmp_path, arrivals="application;code;origin;bales;R$/kg\n2;B05M;1;3;9,5\n"))
    assert case.arrival_prices == {pile("B05M"): 1900}
    assert "Assumed: 200 kg" in said(case)


@pytest.mark.parametrize(
    ("cell", "grade"),
    [
        *((cell, "31-2") for cell in ("fev/31", "Feb-31", "01/02/1931", "1931-02-01", "01/02/31", "11355")),
        *((cell, "31-1") for cell in ("31/jan", "31-Jan", "31/01/2025", "1/31/2025", "45688")),
        ("2-Nov", "11-2"),
        ("21/fev", "21-2"),
        ("31337", "31337"),
        ("43131", "43131"),
        ("31-3-37", "31-3-37"),
    ],
)
def test_grades_turned_into_dates(typed, cell, grade):
    case = typed(f"{HEAD}\n1;MT;4,1;{cell};5\n")
    assert readings(case, "grade") == [grade]
    assert ("into dates" in said(case)) == (cell != grade)


def test_grades_in_date_cells(tmp_path):
    days = datetime.datetime(1941, 3, 1), datetime.datetime(2026, 1, 21)
    rows = [HEAD.split(";"), *([n, "MT", 4.1, (day, "mmm/yy"), 5] for n, day in enumerate(days))]
    assert readings(read(xlsx(tmp_path / "a.xlsx", a=rows)), "grade") == ["41-3", "21-1"]


@pytest.mark.parametrize("number", ["7,89123E+17", "8E+17", "00789123450000001000"])
def test_rounded_numbers_still_count(typed, number):
    case = typed(f"{HEAD};Fardos\n" + f"{number};MT;4,1;31;5;\n" * 3)
    assert case.application().stock == bales("H05M/MT 3")
    assert "rounded" in said(case)


def test_a_real_long_number_listed_twice_is_still_told(typed):
    rows = "".join(f"7891234500000010{end};MT;4,1;31;5\n" for end in ("10", "10", "11"))
    assert "listed twice" in said(typed(f"{HEAD}\n{rows}"))


def test_origins_join_over_stray_marks_but_not_between_digits(typed):
    origins = ("Boa-Vista", "Boa Vista", "BoaVista.", "1.1", "11")
    case = typed("code;origin;bales\n" + "".join(f"B05M;{origin};1\n" for origin in origins))
    assert case.application().stock == bales("B05M/Boa-Vista 3, B05M/1.1 1, B05M/11 1")


@pytest.mark.parametrize(("row", "why"), [("1;MT;4,1;99;5", "colour grade 99"), ("1;MT;;;", "waiting")])
def test_a_stock_with_every_bale_held_out_is_an_error(typed, row, why):
    with pytest.raises(InputError) as refused:
        typed(f"{HEAD}\n{row}\n")
    assert "Every bale was held out" in (text := str(refused.value.problems[0].text))
    assert why in text


@pytest.mark.parametrize(
    ("header", "free", "blocked"),
    [("Estado", "Disponible", "Bloqueado"), ("Disponível", "Sim", "Não"), ("Bloqueado", "Livre", "Retido")],
)
def test_the_cells_can_make_a_column_the_status(typed, header, free, blocked):
    today = typed(listed(header, free, blocked)).application()
    assert today.stock == today.blocked == bales("H05M/MT 1")


def test_a_piles_weight_serves_its_price(typed):
    case = typed("code;origin;bales;Peso;Preço/kg\nB05M;1;10;2200;9,10\nC05M;1;10;?;10\n")
    assert case.application().prices == {pile("B05M"): 2002, pile("C05M"): 2200}


def test_the_usdas_readings_are_in_tenths():
    case = read(ORDINARY / "usda.csv")
    assert case.application().stock == bales("H05M/- 1, D03F/- 1")
    assert (readings(case, "micronaire"), readings(case, "strength")) == ([4.1, 3.7], [30.2, 27.2])


def test_one_stray_weight_does_not_turn_the_column_into_pounds(tmp_path):
    (path := tmp_path / "list.csv").write_text(
        "fardo;proced;mic;cg;peso\n1;A;4,1;31;200\n2;A;4,1;31;210\n3;A;4,1;31;410\n"
    )
    listed = blend.read_case(DATA / "small-1", stock=path).application().bale_list
    assert [row.weight for row in listed] == [200, 210, None]
