"""Layouts that mills use: rival columns, rows that are not bales, stacked headers and lists in parts."""

import pytest

import blend
from blend.reading.cases import CaseReader
from blend.reading.sheet import Sheet
from blend.tables.bale_list_format import BALE_LIST
from blend.tables.questions import ANY_FORM, Answers
from blend.tables.rows import Findings
from tests.cases import DATA, bales, problems

SMALL, ORDINARY = DATA / "small-1", DATA / "forms" / "ordinary"
LOTS = "Lote;Produtor;Fardos;Mic;CG;SCI\n"
BALES = "Fardo;Lote;Produtor;Mic;CG;SCI\n"
L1, L2, L3 = "L1;Aurora;40;4,1;31-1;130\n", "L2;Aurora;20;4,2;31-2;128\n", "L3;Ipê;30;3,7;21-1;110\n"
THREE_PILES = "B05M/Aurora 40, C03M/Aurora 25, C05M/Ipê 30"


def sheet(text, name="", **marks):
    return Sheet("file", name, [line.split(";") for line in text.splitlines()], **marks)


def read(*sheets, table="stock", answers=None):
    given = {(ANY_FORM, topic): value for topic, value in (answers or {}).items()}
    reader = CaseReader(findings=Findings(answers=Answers(given)))
    reader.replace(table, [sheet(one) if isinstance(one, str) else one for one in sheets])
    return reader


def column(reader, name):
    assert reader.findings.errors == []
    [parsed] = reader.tables.values()
    return [row[name] for row in parsed.rows]


def said(remarks):
    return "\n".join(map(str, remarks))


@pytest.mark.parametrize(
    ("file", "piles", "warning"),
    [
        ("received-and-balance.csv", "B05M/Aurora 40", "“Qtde”, “Saldo”"),
        ("empty-grade.csv", "H05M/- 1, D03F/- 1", "read from “ColorGrade”"),
        ("struck-row.xlsx", THREE_PILES, "struck through: 3."),
        ("hidden-row.xlsx", THREE_PILES, "filtered out: 3."),
        ("subtotal-unlabelled.xlsx", "H05M/Aurora 60, D03F/Ipê 30", "subtotals: 4."),
        ("subtotal-excel-media.xlsx", "H05M/Aurora 2, D03F/Ipê 1, M05G/Ipê 1", ""),
        ("uster-report.csv", "H05M/- 1, D03F/- 1", "by hand"),
        ("uster-report.txt", "H05M/- 1, D03F/- 1", ""),
        ("usda.csv", "H05M/- 1, D03F/- 1", ""),
        ("spanish.csv", "H05M/Aurora 1", ""),
        ("no-grade.csv", "H05M/Aurora 40, H03F/Ipê 30", "nothing to tell Type by"),
        ("two-row-header-lots.xlsx", "H05M/Aurora 60, D03F/Ipê 30", ""),
        ("two-row-header-stock.xlsx", THREE_PILES, ""),
        ("one-sheet-per-lot.xlsx", "H05M/Aurora 2, D03F/Ipê 1, M05G/Ipê 1", "read together"),
    ],
)
def test_ordinary_files(file, piles, warning):
    case = blend.read_case(SMALL, stock=ORDINARY / file)
    assert case.application().stock == bales(piles)
    assert warning in said(case.warnings)
    assert "held out" not in said(case.warnings)


@pytest.mark.parametrize(
    ("file", "cause"), [("erp-movements.csv", "list of movements"), ("no-header.txt", "no header row")]
)
def test_ordinary_files_that_are_refused(file, cause):
    [problem] = problems(SMALL, stock=ORDINARY / file)
    assert cause in problem


@pytest.mark.parametrize(
    "stock",
    [
        "Lote;Produtor;Qtde Recebida;Estoque;Mic\nL1;A;100;40;4,1",
        "Código;UF;Fardos recebidos;Fardos em estoque\nB05M;1;100;40",
        "code;origin;bales;balance\nB05M;1;100;40",
        "Código;UF;Fardos;Saídas;Fardos disponíveis\nB05M;1;100;60;40",
        "Código;UF;Saldo anterior;Entradas;Saídas;Saldo atual\nB05M;1;90;10;60;40",
        "Código;UF;Fardos;Saldo (kg)\nB05M;1;40;8000",
        "Código;UF;Fardos;Qtde\nB05M;1;;40",
        "Código;UF;Fardos;Fardos\nB05M;1;40;40",
        sheet("Código;UF;Fardos;Fardos\nB05M;1;100;40", hidden_columns={2}),
        "Lote;UF;Mic;Recebidos;Fardos;Saldo\nL1;1;4,1;100;100;40",
        "Código;UF;Fardos;Liberado;Data\nB05M;1;40;S;01/02/2026",
    ],
)
def test_the_count_is_chosen_on_evidence(stock):
    assert column(read(stock), "bales") == [40]


@pytest.mark.parametrize("other", ["Qtde", "Saldo"])
def test_two_counts_with_no_evidence_are_a_question(other):
    stock = f"Código;UF;Fardos;{other}\nB05M;1;40;8000"
    assert f"“Fardos”, “{other}”" in said(read(stock).findings.errors)
    assert column(read(stock, answers={"bales": "Fardos"}), "bales") == [40]


def test_rival_columns_are_asked_about_in_any_table():
    demand = "Mistura;Mistas;Quantidade\nRosa;2;3"
    assert "“Mistas”, “Quantidade”" in said(read(demand, table="demand").findings.warnings)
    assert column(read(demand, table="demand", answers={"mixes": "Quantidade"}), "mixes") == [3]


@pytest.mark.parametrize(
    "stock",
    [
        "Código;UF;Fardos;Operação\nB05M;1;100;Entrada NF 12\nB05M;1;60;Saída",
        "Código;UF;Fardos;Tipo\nB05M;1;100;Entrada\nB05M;1;60;Saída",
        "Código;UF;Fardos;Tipo\nB05M;1;60;Saída",
        "Lote;UF;Qtde;Mic;Tipo Mov\nL1;1;100;4,1;COMPRA\nL1;1;60;4,1;MIST",
        "code;origin;qty;direction\nB05M;1;100;IN\nB05M;1;60;OUT",
        "Data;Código;UF;Entrada;Saída\n01/03/2026;B05M;1;100;\n02/03/2026;B05M;1;;60",
        "Data;Código;UF;Entrada;Saída;Saldo\n01/03/2026;B05M;1;100;;100\n02/03/2026;B05M;1;;60;40",
        "Data;Código;UF;Qtde\n01/03/2026;B05M;1;100\n02/03/2026;B05M;1;-60",
        "Fardo;Mic;CG;E/S\n501;4,1;31;E\n501;4,1;31;S",
    ],
)
def test_movements_are_not_a_stock(stock):
    [problem] = read(stock).findings.errors
    assert "list of movements" in str(problem)


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("stock", "code;1;2\nB05M;10;5\nC05M;1;2"),
        ("demand", "blend;mixes\nRosa;1\nAzul;2"),
        ("limits", ";;Rosa;\n;;LIL;LSL\nMicronaire;F;0;50\n;M;0;90"),
    ],
)
@pytest.mark.parametrize("mark", ["hidden", "struck"])
def test_concealed_rows_count_until_a_person_leaves_them_out(table, text, mark):
    marked = sheet(text, **{f"{mark}_rows": {2, 50}})
    counted, skipped = read(marked, table=table), read(marked, table=table, answers={f"{mark}-rows": "skip"})
    assert ": 3. Assumed: Count them" in said(counted.findings.warnings)
    assert 2 * len(skipped.tables[table].rows) == len(counted.tables[table].rows) > 0


def test_a_hidden_origin_is_named():
    reader = read(sheet("code;1;2\nB05M;10;5", hidden_columns={2}))
    assert "hidden, and were read: C." in said(reader.findings.warnings)


@pytest.mark.parametrize(
    "body",
    [
        L1 + L2 + ";;60;;;\n" + L3 + ";;30;;;\n;;90;;;\n",
        L1 + L2 + ";Aurora;60;4,13;;129\n" + L3 + ";Ipê;30;3,7;;110\nTotal;;90;;;\n",
        ";Aurora;60;;;\n" + L1 + L2 + ";Ipê;30;;;\n" + L3,
        L1 + L2 + L3 + ";;90;4,0;;\n",
        L1 + L2 + "Média Aurora;;;4,15;;129\n" + L3 + "Ipê Contagem;;1;;;\n",
        L1 + L2 + ";Aurora Média;;4,15;;129\n" + L3,
        L1 + L2 + "Aurora;;60;;;\n" + L3,
        L1 + L2 + "Parcial;Aurora;60;4,13;31-1;129\n" + L3,
        L1 + L2 + "Resumo;Aurora;60;4,13;31-1;129\n" + L3,
        ";;un;ug/in;Upland;\n"
        + L1
        + L2
        + LOTS
        + ";;un;ug/in;Upland;\n"
        + L3
        + "n;;3;3;;3\nMediana;;30;4,1;;128\n",
    ],
)
def test_rows_that_sum_up_are_not_lots(body):
    reader = read(LOTS + body)
    assert column(reader, "bales") == [40, 20, 30]
    assert "add up" not in said(reader.findings.warnings)


@pytest.mark.parametrize(
    "last",
    [
        ";Aurora;60;3,6;31-1;129",
        "L9;Média Sorocabana;60;4,13;31-1;129",
        "L9;Ipê;60;;;",
        "SOBRA;Ipê;60;;;",
        "CV-12;Ipê;60;4;31;120",
        "N;Ipê;60;4;31;120",
    ],
)
def test_a_lot_that_only_looks_like_a_subtotal_is_kept(last):
    assert column(read(LOTS + L1 + L2 + last), "bales") == [40, 20, 60]


def test_an_untested_lot_among_numbered_bales_is_kept():
    listed = "Fardo;Lote;Fardos;Mic\n1;L1;1;4,1\n2;L1;1;4,2\n;L2;2;"
    assert column(read(listed), "lot") == ["L1", "L1", "L2"]


def test_a_class_called_n_is_no_statistic():
    stock = "Tipo;Redução;Categoria;Mic;UF;Fardos\nB;0;5;M;1;4\nN;0;5;M;1;4"
    assert column(read(stock), "type") == ["B", "N"]


def test_an_origin_called_total_may_have_two_like_rows():
    assert column(read("code;origin;bales\nB05M;Total;1\nB05M;Total;1"), "bales") == [1, 1]


@pytest.mark.parametrize(
    "row", ["C.V.%;2;;", "S.D.;0,1;;", "Qtde;2;;", "Média do lote 7;4,15;31;", "2 fardos;;;410", ";;;410"]
)
def test_rows_under_the_bales(row):
    assert column(read("Fardo;Mic;CG;Peso\n1;4,1;31;200\n2;4,2;31;210\n" + row), "bale") == ["1", "2"]


def test_a_row_that_mentions_a_lot_is_no_title():
    assert column(read("Hora;Fardo;Mic;CG;Obs\n10:30;1;4,1;;Lote: 5"), "bale") == ["1"]


def test_unlabelled_means_and_sums_in_other_tables():
    listed = BALES + "1;L1;Aurora;4,0;31;130\n2;L1;Aurora;4,2;31;120\n;L1;;4,1;;125"
    assert column(read(listed), "bale") == ["1", "2"]
    assert column(read("code;origin;bales\nB05M;1;4\nC05M;1;5\n;1;9"), "bales") == [4, 5]
    assert column(read("blend;mixes\nRosa;4\nAzul;5\n;9", table="demand"), "mixes") == [4, 5]


@pytest.mark.parametrize(
    ("table", "text", "name", "value"),
    [
        ("blends", "Mistura;Fardos;Micronaire;\n;por mista;mín;máx\nRosa;36;3,9;4,2", "micronaire_max", 4.2),
        ("blends", "Mistura;Fardos;UHML;\n;;mín;máx\nRosa;36;28;30", "max:length", 30),
        ("stock", "Fardo;HVI;;Peso;\n;Mic;CG;Bruto;Líquido\n1;4,1;31;205;200", "weight", 200),
        ("stock", "Bale;Mic;Color;Upper Half\nID;;Grade;Mean Length\n1;4,1;31;29", "length", 29),
        ("stock", "Código;Origem;Fardos;\n;;Recebidos;Saldo\nB05M;1;100;40", "bales", 40),
        ("stock", '"Fardo";\'Mic\';“CG”;"Fazenda"\n1;4,1;31;Aurora', "origin", "Aurora"),
        ("limits", "Mistura;Característica;Classe;Liberação;\n;;;LIL;LSL\nRosa;tipo;B;5;50", "max_pct", 50),
    ],
)
def test_headers_over_two_rows_or_in_quotes(table, text, name, value):
    assert column(read(text, table=table), name) == [value]


@pytest.mark.parametrize(
    ("name", "spellings"),
    {
        "bale": "Bale ID,BALEID,Sub ID,FARDO,SAI,Paca,Gin Bale Number",
        "lot": "LOTE,LOTID",
        "bales": "FARDOS,QTDE,Pacas",
        "origin": "PROCED,Procedência,UF,PRODUTOR,FORNECEDOR,Fazenda,Farm,Productor,Origen",
        "location": "PILHA",
        "micronaire": "Mic,MICRONAIR",
        "grade": "CG,C.G,CGrd,COLORGRADE,TIPO,Grado de color",
        "strength": "Str,STRENGTH,RES,Resistencia",
        "length": "UHML,UHML (mm),LEN,Longitud",
        "uniformity": "UI,U.I,UNF,Uniformidad",
        "plus_b": "+b,PLUSB,Color +b",
        "trash": "TrID",
        "weight": "PESO,KILOS",
    }.items(),
)
def test_spellings(name, spellings):
    assert {BALE_LIST.recognise(header)[0] for header in spellings.split(",")} == {name}


def test_sheets_and_titles_give_the_lot_and_the_origin():
    body = "Fardo;Mic;CG\n1;4,1;31"
    reader = read(
        sheet("Produtor: Boa Vista\n" + body, "Lote 7"),
        sheet("Fazenda:;Ipê;Lote:;B2\n" + body, "Plan2"),
        sheet("Lote: 9 - Produtor: São José\n" + body, "Plan3"),
    )
    assert column(reader, "lot") == ["7", "B2", "9"]
    assert column(reader, "origin") == ["Boa Vista", "Ipê", "São José"]


def test_titles_between_blocks():
    reader = read("Lote 7\nFardo;Mic;CG\n1;4,1;31\n\nLote 8\nFardo;Mic;CG\n1;4,2;31")
    assert column(reader, "lot") == ["7", "8"]
    reader = read("Procedência: BA\nCódigo;Fardos\nB05M;4\nProcedência: MT\nB05M;5")
    assert column(reader, "origin") == ["BA", "MT"]


def test_a_summary_sheet_beside_the_lots_is_not_counted_twice():
    reader = read(
        sheet(LOTS + "L1;Aurora;1;4,1;31;130", "Resumo"), sheet(BALES + "1;L1;Aurora;4,1;31;130", "L1")
    )
    assert "Keep one" in said(reader.findings.errors)


@pytest.mark.parametrize("text", ["Fardo;Mic;CG\n1;4,1;31", LOTS + L1, "code;origin;bales\nB05M;1;4"])
def test_two_days_of_one_stock_are_not_joined(text):
    assert "Keep one" in said(read(sheet(text, "Outubro"), sheet(text, "Novembro")).findings.errors)


@pytest.mark.parametrize(
    "text", ["Fardo;Finura;CG\n1;4,1;31", "Lote;Produtor;Fardos\nL1;A;4", "Bale ID;Pilha;UHML;Str\n1;4;29;30"]
)
def test_a_bale_list_is_told_what_a_bale_list_lacks(text):
    dropped = CaseReader()
    dropped.add([sheet(text)])
    for reader in (read(text), dropped):
        assert "“bale_list” needs the columns micronaire." in said(reader.findings.errors)


@pytest.mark.parametrize("text", ["B05M;Aurora;40\nC03M;Ipê;25", "501;4,1;31-1;130"])
def test_a_file_with_no_header_says_so(text):
    assert "no header row" in said(read(text).findings.errors)
