"""The kinds of file that mills really have."""

import csv
import random
import zipfile

import pytest

import blend
from blend.domain.readings import sci
from blend.reading import formats, sheet
from blend.reading.cases import open_case
from tests.cases import DATA, bales, case, folder, pile, problems, xlsx
from tests.commands import run_json

FORMS = DATA / "forms"


def with_table(tmp_path, name, text, base="small-1"):
    (tmp_path / "file.csv").write_text(text, encoding="utf-8")
    return blend.read_case(DATA / base, **{name: tmp_path / "file.csv"})


def said(found):
    return "\n".join(map(str, found.warnings))


def test_the_cross_table_is_the_samples_first_stock():
    reading = open_case("sample", {"stock": FORMS / "estoque-cruzado.csv"})
    assert reading.case().application().stock == case("sample").application().stock
    assert (reading.tables["stock"].totals_agree, reading.case().warnings) == (True, ())


@pytest.mark.parametrize(
    "text",
    [
        "code,1,2\nB05M,10,5\nC05M,,1200\n",
        "Código / Procedência;1;2\nB05M;10;5\nC05M;-;1.200\n",
        "Classificação;Procedência;;Total\n;1;2;\nB05M;10;5;15\nC05M;;1200;1200\nTotal;10;1205;1215\n",
        "Soma de Fardos;Rótulos de Coluna\nRótulos de Linha;1;2;Total Geral\nB05M;10;5;15\nC05M;;1200;1200\n",
        ";Procedência\n;1;2\nB05M;10;5\nC05M;;1200\n",
        "code;Descrição;Origem 1;Origem 2;Total;Peso\nB05M;bom;10;5;15;3000\nC05M;ruim;;1200;1200;240000\n",
        "Tipo;Redução;Categoria;Mic;1;2\nB;Padrão;5;Médio;10;5\nC;Padrão;5;Médio;;1200\n",
    ],
)
def test_kinds_of_cross_table(tmp_path, text):
    assert with_table(tmp_path, "stock", text).application().stock == bales("B05M 10, B05M/2 5, C05M/2 1200")


def test_a_total_that_disagrees_is_named_and_not_counted(tmp_path):
    found = with_table(tmp_path, "stock", "code,1,2,TOTAL\nB05M,10,5,16\nTOTAL,10,5,15\n")
    assert found.application().stock == bales("B05M 10, B05M/2 5")
    assert "cell D2: This total is 16" in said(found)


@pytest.mark.parametrize(
    "text", ["code,Source,Held\nB05M,1,40\n", "code,1,,3\nB05M,1,40,2\n", "code,1,1\nB05M,1,40\n"]
)
def test_what_only_looks_like_a_cross_table_is_refused(tmp_path, text):
    assert problems(folder(tmp_path, stock=text))[0].startswith("stock.csv, cell")


@pytest.mark.parametrize(
    "text",
    [
        "Mistura;Código;1;2\nBranca;B05M;4;29\nAzul;C05M;30;\n;C05G;;6\n",
        "Mistura Branca\n;Procedência\nCódigo;1;2;Total\nB05M;4;29;33\nTotal;4;29;33\n\nAZUL\n;Procedência\nCódigo;2;1;Total\nC05M;;30;30\nC05G;6;;6\nTotal;6;30;36\n",
    ],
)
def test_previous_mixes_as_cross_tables(tmp_path, text):
    found = with_table(tmp_path, "previous", text)
    assert found.application().previous == {
        "Branca": bales("B05M 4, B05M/2 29"),
        "Azul": bales("C05M 30, C05G/2 6"),
    }
    assert not found.warnings


def test_the_wide_limits_are_small_1s():
    assert blend.read_case(DATA / "small-1", limits=FORMS / "limites-largos.xlsx") == case("small-1")


@pytest.mark.parametrize(
    "text",
    [
        ";;Branca;;;;;Azul\n;;LIE;Std;LSE;LIL;LSL;LIE;Std;LSE;LIL;LSL\nMicronaire;Fino;5;10;15;0;20;;;;-;-\n",
        ";;;Branca;;;;;Azul\nClasse;LIE;Std;LSE;LIL;LSL;LIE;Std;LSE;LIL;LSL\nMicronaire\nF;5;10;15;0;20;;;;-;-\n",
        "Classe;Branca LIE;Branca Std;Branca LSE;Branca LIL;Branca LSL;LIL Azul;LSL Azul\nMicronaire F;5;10;15;0;20;0;0\n",
        ";;Branca\n;;LIE;Std;LSE;LIL;LSL\nMic;F;5;10;15;0;20\n\n;;Azul\n;;LIL;LSL\nMic;F;0;0\n",
    ],
)
def test_kinds_of_wide_specification(tmp_path, text):
    blends = with_table(tmp_path, "limits", text).application().blends
    assert {
        name: [(item, *vars(limit).values()) for item, limit in own.limits.items()]
        for name, own in blends.items()
    } == {
        "Branca": [(("micronaire", "F"), 0, 20, 5, 10, 15, None)],
        "Azul": [(("micronaire", "F"), 0, 0, None, None, None, None)],
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            ";;Branca;;Asul\n;;LIL;LSL;LIL;LSL\nTipo;A;0;20;0;30\n",
            "cell E1: “Asul” is not in the table of blends. Did you mean “Azul”?",
        ),
        (
            ";;Branca;;Azul\n;;LIL;LSL;LIL;LSX\nTipo;A;0;20;0;30\n",
            "cell E2: This blend lacks the column max_pct",
        ),
        (";;Branca\n;;LIL;LSL\nTipo;A;0;0,5\n", "cell D3: “0,5” could be 0.5% or 50%"),
        (";;Branca\n;;LIL;LSL\nTipo;A;60;100\n;B;50;100\n", "the minima of Type add up to 110%"),
        (";;Branca\n;;LIL;LSL\nTipo;A;0;60\n;*;-;-\n", "the maxima of Type add up to only 60%"),
        (";;Branca\n;;LIL;LSL\nTipo;A;70;60\n", "cell C3: The minimum, 70, is above the maximum"),
    ],
)
def test_faults_in_a_specification(tmp_path, text, expected):
    assert expected in "\n".join(problems(folder(tmp_path, limits=text)))


def test_the_bale_list():
    status, found = run_json("check", "sample", "--stock", FORMS / "romaneio-hvi.csv")
    with (FORMS / "romaneio-hvi.expected.csv").open(encoding="utf-8") as file:
        expected = [row | {"bales": int(row["bales"])} for row in csv.DictReader(file)]
    assert status == 0
    assert (
        sorted(
            ({name: row[name] for name in expected[0]} for row in found["stock"]), key=lambda row: row["code"]
        )
        == expected
    )
    assert [row["bale"] for row in found["held_out"]] == ["00078900000000000012", "00078900000000000013"]
    assert (found["bale_list"][1]["bale"], found["bale_list"][1]["micronaire"]) == (
        "00078900000000000002",
        3.84,
    )


def test_a_lot_list_with_units_mixed_marks_and_no_category(tmp_path):
    found = with_table(
        tmp_path,
        "stock",
        'LOTE;FARDOS;UF;"""Mic""";C.G;Str;UHML (mm);U.I;Rd;+b;Pegajosidade\n;;;;;g/tex;mm;%\n'
        "a;110;MT;4.01;31-3;30,3;29,2;82;78;8,5;\nb;90;MT;3,85;31-3;25;26;78;72;8;sim\nc;70;MT;;;;;;;;\n",
    )
    assert sci(found.application().bale_list[0].readings) == pytest.approx(134.8, abs=0.05)
    assert found.application().stock == bales("H05M/MT 110, 3T1M/Pegajosidade 90")
    assert "Waiting for their readings: 70 bales" in said(found)
    assert "cuts are an assumption" in said(found)


def test_doubtful_bales_are_held_out_by_name(tmp_path):
    rows = [
        "1;MT;4,0;31;5",
        "1;MT;4,0;31;5",
        "2;MT;40;31;5",
        "3;MT;#N/D;31;5",
        "4;;4,0;31;5",
        "5;MT;4,0;31;9",
        "6;MT;4;2005-10-28;5",
    ]
    application = with_table(
        tmp_path, "stock", "\n".join(["Fardo;Proced;Mic;CG;Categoria", *rows])
    ).application()
    assert application.stock == {pile("H05M/MT"): 1}
    assert [lot.name for lot in application.bale_list if lot.held_out] == list("123456")


@pytest.mark.parametrize("name", ["small-1.xls", "small-1.ods"])
def test_other_workbook_formats(name):
    assert blend.read_case(FORMS / name) == case("small-1")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_resavings_of_every_sample_table(tmp_path, encoding, separator):
    for source in (DATA / "mill-2005").iterdir():
        with (
            source.open(encoding="utf-8") as file,
            (tmp_path / source.name).open("w", encoding=encoding, newline="") as out,
        ):
            rows = [[cell.replace(".", ",") for cell in reversed(row)] for row in csv.reader(file)]
            csv.writer(out, delimiter=separator).writerows(
                [["Relatório de produção"], [], [f" {name.upper()} " for name in rows[0]], *rows[1:]]
            )
    assert blend.read_case(tmp_path) == case("sample")


@pytest.mark.parametrize("cell", [15, "15%", "15,0 %", (0.15, "0%")])
def test_three_spellings_of_a_percentage(tmp_path, cell):
    path = xlsx(
        tmp_path / "l.xlsx",
        Limites=[["Mistura", "Característica", "Classe", "LIL", "LSL"], ["AZUL", "Tipo", "a", 0, cell]],
    )
    assert (
        blend.read_case(DATA / "small-1", limits=path).application().blends["Azul"].limit("type", "A").max_pct
        == 15
    )


def test_a_thousands_mark_that_could_be_a_decimal_is_named(tmp_path):
    assert "cell C2: “1.250” was read as 1250" in said(
        with_table(tmp_path, "stock", "code,origin,bales\nB05M,1,1.250\n")
    )
    [problem] = problems(folder(tmp_path, stock="code,origin,bales,price\nB05M,1,4,1.250\n"))
    assert "cell D2: “1.250” could be 1250 or 1.25" in problem


def test_what_is_too_large_is_refused(tmp_path, monkeypatch):
    (tmp_path / "long.csv").write_text("a\n" * (sheet.MAX_ROWS + 1), "utf-8")
    assert "larger than the limit" in problems(tmp_path / "long.csv")[0]
    monkeypatch.setattr(formats, "MAX_UNPACKED_MB", 1)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("x", bytes(2**21))
    assert "unpacks to more than" in problems(tmp_path / "packed.xlsx")[0]
    monkeypatch.setattr(formats, "MAX_FILE_MB", 0.5)
    assert "file is larger than" in problems(tmp_path / "long.csv")[0]


JUNK = [
    b"",
    b";",
    b",",
    b"\n",
    b'"',
    b"-",
    b"0",
    b"Total",
    b"1e999",
    b"%",
    b"\xff",
    b"*",
    b"#N/A",
    b"LIL",
    b"99999999999",
    b"31/02/2005",
]


def mutated(content, rng):
    for _change in range(rng.randint(1, 5)):
        at = rng.randrange(len(content) + 1)
        content = content[:at] + rng.choice(JUNK) + content[at + rng.choice([0, 1, 3, 20]) :]
    return content


@pytest.mark.parametrize(
    ("table", "path"),
    [
        ("stock", FORMS / "estoque-cruzado.csv"),
        ("stock", FORMS / "romaneio-hvi.csv"),
        ("limits", FORMS / "limites-largos.xlsx"),
        ("stock", FORMS / "small-1.xls"),
        ("limits", FORMS / "small-1.ods"),
        *((path.stem, path) for path in sorted((DATA / "small-1").iterdir())),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_a_mutated_file_is_read_or_refused(tmp_path, table, path):
    rng, target, refused = random.Random(path.name), tmp_path / path.name, 0
    for _trial in range(40):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as out:
                for name in source.namelist():
                    inner = "sheet1.xml" in name or name == "content.xml"
                    out.writestr(name, mutated(source.read(name), rng) if inner else source.read(name))
        else:
            target.write_bytes(mutated(path.read_bytes(), rng))
        try:
            blend.read_case(DATA / "small-1", **{table: target})
        except blend.InputError as error:
            refused += bool(str(error))
    assert refused


def test_an_average_row_is_no_bale_wherever_its_label_stands(tmp_path):
    found = with_table(tmp_path, "stock", "Mic;CG;Categoria;Proced;Fardo\n4,0;31;5;MT;1\n4,0;;;;Média\n")
    assert (len(found.application().bale_list), found.warnings) == (1, ())


@pytest.mark.parametrize(
    "text",
    [
        "Código;1;Total Sul;2;Total Norte;Total geral\nB05M;10;10;5;5;15\n",
        ";Procedência\nCódigo;1;2;Tot\nB05M;10;5;15\nC05M\n",
    ],
)
def test_subtotal_columns_hide_no_origin(tmp_path, text):
    found = with_table(tmp_path, "stock", text)
    assert (found.application().stock, found.warnings) == (bales("B05M 10, B05M/2 5"), ())


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Código;1;2;Total;Pegajosidade\nB05M;10;5;15;7\n", "Check that they are all"),
        ("Código;1;2;GT\nB05M;10;5;15\n", "If it is a total"),
        ("Código;1;2\nB05M;10;5\nBloqueados\nC05M;1;1\n", "“Bloqueados” was taken for a note"),
    ],
)
def test_what_a_cross_table_leaves_unsure_is_said(tmp_path, text, warning):
    assert warning in said(with_table(tmp_path, "stock", text))


def test_a_blends_name_alone_starts_its_block(tmp_path):
    found = with_table(tmp_path, "previous", "Branca\nCódigo;1;2\nB05M;4;\nA05M;;\nAzul\nC05M;;6\n")
    assert found.application().previous == {"Branca": bales("B05M 4"), "Azul": bales("C05M/2 6")}


def test_an_unknown_heading_does_not_pass_its_limits_to_the_one_above(tmp_path):
    text = ";Branca\n;LIL;LSL\nTipo\nA;0;20\n{}\n1;0;50\n"
    assert "“Região” is not a characteristic" in problems(folder(tmp_path, limits=text.format("Região")))[0]
    assert ("origin", "1") in with_table(
        tmp_path, "limits", text.format("Procedências")
    ).application().blends["Branca"].limits


def test_no_lot_is_counted_twice(tmp_path):
    head = "PROCED;LOTE;FARDOS;MIC;CG;CATEGORIA"
    assert with_table(
        tmp_path, "stock", f"{head}\nMT;a;100;4,2;31;5\nMT;Total;100;4,2;31;5\n"
    ).application().stock == bales("H05M/MT 100")
    assert (
        "names one bale and counts 30"
        in problems(folder(tmp_path, stock=f"{head};FARDO\nMT;a;30;4,2;31;5;1\n"))[0]
    )


def test_a_price_by_weight_is_no_price_per_bale(tmp_path):
    found = with_table(tmp_path, "stock", "code;origin;bales;Preço (R$/lb)\nB05M;1;9;4,10\n")
    assert found.application().prices == {pile("B05M"): pytest.approx(4.1 * 200 / 0.45359237)}
    assert "by weight" in said(found)
