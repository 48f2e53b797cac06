"""Every kind of file gives its cells as a person sees them, or is named for what it is."""

import io
import quopri
import shutil
import zipfile
from struct import pack

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font

import blend
from blend.i18n import speaking
from blend.reading.cases import CaseReader, sheets_of
from blend.reading.formats import read_sheets
from blend.reading.formats.styles import style_of
from blend.reports.excel.folders import case_files
from blend.tables.cells import Percent, Unreadable, as_numbers, as_text
from blend.tables.editing import edited
from blend.tables.records import case_tables
from tests.cases import DATA

FORMS, ORDINARY = DATA / "forms", DATA / "forms" / "ordinary"
STOCK = [
    ["Código", "Procedência", "Fardos"],
    ["B05M", "Aurora", "40"],
    ["C03M", "Aurora", "25"],
    ["C05M", "Ipê", "30"],
]


def sheet_of(content):
    return read_sheets("file.xls", content.encode() if isinstance(content, str) else content)[0]


def texts(sheet):
    return [[as_text(cell) for cell in row] for row in sheet.rows]


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def marked_xlsb():
    def record(kind, data=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
            + bytes([len(data)])
            + data
        )

    def wide(text):
        return pack("<I", len(text)) + text.encode("utf-16-le")

    def row(number, value, style=0, flags=0):
        return record(0, pack("<IIHBB", number, 0, 300, 0, flags)) + record(
            2, pack("<IIi", 0, style, value * 4 + 2)
        )

    styles = record(44, pack("<H", 164) + wide("000000")) + record(44, pack("<H", 165) + wide("0000\\-00"))
    styles += (
        record(43, pack("<HH", 220, 0)) + record(43, pack("<HH", 220, 8)) + record(47, bytes(6)) + record(617)
    )
    styles += b"".join(record(47, pack("<3H", 0, *xf)) for xf in [(0, 0), (164, 0), (165, 0), (0, 1)])
    cells = (
        record(60, pack("<4IH", 1, 1, 2000, 0, 1)) + row(1, 123, 1) + row(2, 123456, 2) + row(3, 3, flags=16)
    )
    cells += row(4, 4, 3) + row(5, 5) + record(7, pack("<3I", 2, 0, 0)) + record(176, pack("<4I", 6, 6, 0, 2))
    strings = record(19, b"\1" + wide("half struck") + pack("<IHH", 1, 5, 1))
    parts = {"xl/styles.bin": styles, "xl/worksheets/sheet1.bin": cells, "xl/sharedStrings.bin": strings}
    return zipped(parts_of(ORDINARY / "stock.xlsb") | parts)


MARKED_HTML = """<style>.old {text-decoration: line-through}</style><table><col><col style="display:none">
<tr><th>Fardo<tr><td x:num="123">000123<tr><td x:num="123456">1234-56<tr style="display: none"><td>3
<tr class=old><td>4<tr><td>5<td><td>half <s>struck</s><tr><td colspan=3>Total</table>"""
MARKED_XML = """<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Styles>
<Style ss:ID="a"><NumberFormat ss:Format="000000"/></Style><Style ss:ID="b"><NumberFormat ss:Format="0000\\-00"/></Style>
<Style ss:ID="c"><Font ss:StrikeThrough="1"/></Style></Styles>
<Worksheet ss:Name="Fardos"><Table><Column ss:Index="2" ss:Hidden="1"/>
<Row ss:Index="2"><Cell ss:StyleID="a"><Data ss:Type="Number">123</Data></Cell></Row>
<Row><Cell ss:StyleID="b"><Data ss:Type="Number">123456</Data></Cell></Row>
<Row ss:Hidden="1"><Cell><Data ss:Type="Number">3</Data></Cell></Row>
<Row ss:StyleID="c"><Cell><Data ss:Type="Number">4</Data></Cell></Row>
<Row><Cell ss:Index="3"><Data ss:Type="String">half <S>struck</S></Data></Cell></Row>
<Row><Cell ss:MergeAcross="2"/></Row></Table></Worksheet></Workbook>"""
MARKED = {kind: (FORMS / f"marks.{kind}").read_bytes() for kind in ("xlsx", "xls", "ods")}
MARKED |= {"xlsb": marked_xlsb(), "html": MARKED_HTML, "xml": MARKED_XML}


@pytest.mark.parametrize("kind", MARKED)
def test_every_format_tells_what_is_hidden_struck_merged_and_only_displayed(kind):
    sheet = sheet_of(MARKED[kind])
    assert (sheet.hidden_rows, sheet.hidden_columns, sheet.struck_rows) == ({3}, {1}, {4, 5})
    assert [as_text(sheet.cell(row, 0)) for row in (1, 2)] == ["000123", "1234-56"]
    assert [as_numbers(sheet.cell(row, 0))["."] for row in (1, 2)] == [123, 123456]
    assert (sheet.merged, sheet.cell(5, 2)) == ([((6, 0), (6, 2))], "half struck")


@pytest.mark.parametrize("last", [1, "=1+1"])  # a formula takes the slower way through the sheet
def test_rows_of_no_height_and_a_struck_row_style(last):
    book = Workbook()
    for value in (1, 2, 3, 4, last):
        book.active.append([value])
    book.active.row_dimensions[1].height = 10
    book.active.row_dimensions[2].height = 0.1
    book.active.row_dimensions[3].font = book.active["B4"].font = Font(strike=True)
    sheet = sheet_of(saved(book))
    assert (sheet.hidden_rows, sheet.struck_rows) == ({1}, {2})


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        ("000", 12345, "12345"),
        ('"L"000', 7, "L007"),
        ("00-0", 311, "31-1"),
        ("000;-000", 7, "007"),
        ("0.00", 7, "7"),
        ("000", 4.1, "4.1"),
        ("#,##0", 1200, "1200"),
        ("00%", 0.05, "5%"),
    ],
)
def test_number_formats(code, value, shown):
    assert as_text(style_of(code).number(float(value))) == shown


def test_bales_are_numbered_as_on_their_tags_even_where_two_tags_hold_one_number(tmp_path):
    def numbers(path):
        return [
            row["bale"] for row in case_tables(blend.read_case(DATA / "small-1", stock=path))["bale_list"]
        ]

    assert numbers(ORDINARY / "display-zeros.xlsx") == ["000123", "004567"]
    book = load_workbook(ORDINARY / "display-zeros.xlsx")
    book.active["A3"], book.active["A3"].number_format = 123, "0000"
    book.save(tmp_path / "bales.xlsx")
    assert numbers(tmp_path / "bales.xlsx") == ["000123", "0123"]


@pytest.mark.parametrize("name", ["html.xls", "stock.xlsb"])
def test_other_containers(name):
    assert texts(sheet_of((ORDINARY / name).read_bytes())) == STOCK
    assert sum(blend.read_case(DATA / "small-1", stock=ORDINARY / name).application().stock.values()) == 95


@pytest.mark.parametrize("spelt", [str.upper, str.title, lambda name: name.replace("/", "\\"), "/{}".format])
def test_a_workbook_s_parts_in_any_spelling(spelt):
    sheet = sheet_of(
        zipped({spelt(name): part for name, part in parts_of(ORDINARY / "struck-row.xlsx").items()})
    )
    assert (texts(sheet), sheet.struck_rows) == (STOCK, {2})


@pytest.mark.parametrize("charset", ["iso-8859-1", "utf-8", "macintosh", "ibm850"])
def test_pages_and_web_archives_in_their_declared_charset(charset):
    page = (ORDINARY / "html.xls").read_text("utf-8").replace("utf-8", charset).encode(charset)
    head = b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
    head += b"Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
    assert texts(sheet_of(page)) == texts(sheet_of(head + quopri.encodestring(page) + b"\n--b--\n")) == STOCK


def test_a_page_s_cells_keep_their_columns():
    sheet = sheet_of(
        '<h1>Estoque</h1><table><tr><td rowspan=2>a<td>b<br>c<td x:num="0.155">16%'
        "<tr><td><table><tr><td>d</table><td>#N/D<tr><td>e<td><table><tr><td>f</td></tr></table><td>g</table>"
    )
    assert sheet.rows == [
        ["Estoque"],
        ["a", "b c", Percent(15.5)],
        ["", "d", Unreadable("#N/D")],
        ["e", "f", "g"],
    ]


COMPOUND = b"\xd0\xcf\x11\xe0" + bytes(600)
FOREIGN = {
    "PDF.*for the spreadsheet": (ORDINARY / "laudo.pdf").read_bytes(),
    "SQLite": b"SQLite format 3\0" + bytes(99),
    "Access": b"\0\1\0\0Standard ACE DB\0",
    "dBase": b"\x03\x7c\x05\x11" + pack("<IHH", 2, 97, 30) + bytes(99),
    "Word's": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "document": COMPOUND + "WordDocument".encode("utf-16-le"),
    "password": COMPOUND + "EncryptedPackage".encode("utf-16-le"),
    "remove the password": zipped({"content.xml": "", "META-INF/manifest.xml": "<encryption-data/>"}),
    "image": b"\x89PNG\r\n",
    "Unpack": zipped({"stock.csv": "code"}),
    "no table": b"<?xml version='1.0'?><nfeProc><a>1</a></nfeProc>",
    "damaged": (ORDINARY / "stock.xlsb").read_bytes()[:900],
}


@pytest.mark.parametrize("said", FOREIGN)
def test_other_files_are_named_for_what_they_are(said):
    with pytest.raises(blend.InputError, match=said):
        sheet_of(FOREIGN[said])


NAMES = "Goiás|GOIÁS|MARANHÃO|Maranhão|PIAUÍ|Piauí|Ipê|IPÊ|São José|SÃO JOÃO|Paraná|Rondônia|Conceição|Açaí|Água Boa|Ñandú|Córdoba|Añatuya|Simões|Luís Eduardo Magalhães"


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
def test_a_code_page_is_chosen_by_its_spelling_and_never_wrongly_in_silence(encoding):
    names = NAMES.split("|")
    whole = sheet_of("\n".join(f"{name};1" for name in names).encode(encoding))
    assert ([row[0] for row in whole.rows], whole.warnings) == (names, [])
    alone = {name: sheet_of(f"origin;bales\n{name};1".encode(encoding)) for name in names}
    assert [name for name, sheet in alone.items() if sheet.cell(1, 0) != name and not sheet.warnings] == []


@pytest.mark.parametrize(
    "name", ["Nº 7", "Müller", "Lote – A", "d’Oeste", "“Aurora”", "Mato\xa0Grosso", "µg/in"]
)
def test_windows_signs_are_kept(name):
    sheet = sheet_of(f"origin;bales\n{name};1".encode("cp1252"))
    assert (sheet.cell(1, 0), sheet.warnings) == (name, [])


def test_ms_dos():
    case = blend.read_case(DATA / "small-1", stock=ORDINARY / "ms-dos.csv")
    assert {pile.origin for pile in case.application().stock} == {"Goiás", "MARANHÃO", "PIAUÍ"}


@pytest.mark.parametrize(
    ("origin", "said"),
    [
        ("POÇO".encode("cp1252"), "could be “POÃO”"),
        ("GoiÃ¡s".encode(), "garbled"),
        ("Goi\ufffds".encode(), "garbled"),
        ("Ташкент".encode("cp1251"), "garbled"),
    ],
)
def test_doubtful_and_garbled_text_is_told(tmp_path, origin, said):
    (tmp_path / "stock.csv").write_bytes(b"code;origin;bales\nB05M;%s;40" % origin)
    assert said in " ".join(
        map(str, blend.read_case(DATA / "small-1", stock=tmp_path / "stock.csv").warnings)
    )


def test_spaced_columns_keep_empty_cells_names_of_two_words_and_decimal_commas():
    sheet = sheet_of(
        "Estoque de fardos\nEmpresa 1     Data 01/02/2025     Folha 1     Hora 10:30\n"
        "Bale ID  Origem         Mic   Peso\n-------  -------------  ----  ----\n"
        "501      Mato Grosso    4,10   220\n502                     3,70  1225\n503      Bahia                 210\n"
        "504      Bahia          4,00   200\n505      Bahia          4,20   205\n"
    )
    assert sheet.rows[2:7] == [
        ["Bale ID", "Origem", "Mic", "Peso"],
        [],
        ["501", "Mato Grosso", "4,10", "220"],
        ["502", "", "3,70", "1225"],
        ["503", "Bahia", "", "210"],
    ]


def test_an_instrument_s_reports():
    rows = sheet_of((ORDINARY / "uster-report.txt").read_bytes()).rows
    assert [row[12] for row in rows[3:9]] == ["CGrd", "Upland", "31-1", "21-1", "", "31-1"]
    assert sheet_of((ORDINARY / "no-header.txt").read_bytes()).rows[0][:4] == ["77", "501", "", "3"]


def test_a_gap_in_columns_that_do_not_line_up_is_told_and_one_column_stays_one():
    sheet = sheet_of("code origin bales\nB05M Aurora 40\nC03M 25\nC05M Ipê 30\n")
    assert (sheet.rows[1], [remark.place.cell for remark in sheet.warnings]) == (
        ["B05M", "Aurora", "40"],
        ["A3"],
    )
    assert sheet_of("lote\nLote 1\nLote 2\nLote 3\n").rows[1] == ["Lote 1"]


@pytest.mark.parametrize(("language", "separator"), [("en", ","), ("pt_BR", ";")])
def test_our_csv_opens_in_the_user_s_excel_and_reads_back(language, separator):
    case = blend.read_case(DATA / "mill-2005")
    case = edited(case, {"blends": [row | {"plant": "Maranhão"} for row in case_tables(case)["blends"]]})
    with speaking(language):
        files = case_files(case)
    accented = {name: not content.decode("utf-8-sig").isascii() for name, content in files.items()}
    assert (accented["blends.csv"], accented["stock.csv"]) == (True, False)
    assert {name: content.startswith(b"\xef\xbb\xbf") for name, content in files.items()} == accented
    header, row = files["blends.csv"].decode().splitlines()[:2]
    assert separator in header
    assert ("." in row) == (language == "en")
    reader = CaseReader()
    reader.add(sheets_of(list(files.items())))
    assert case_tables(reader.case()) == case_tables(case)


@pytest.mark.parametrize(
    ("content", "row"),
    [
        (b"blend name,bales\nNe 30,36\nNe 40,36\nNe 20,48\nNe 24,48\nNe 12,48\n", ["Ne 30", "36"]),
        (b"```csv\nNe 30,36\n```\n", ["Ne 30", "36"]),
        ("blend;origin\nAlgodão;".encode() + "Goiás".encode("cp1252"), ["Algodão", "Goiás"]),
    ],
)
def test_text_that_only_looks_spaced_is_fenced_or_mixes_encodings(content, row):
    assert sheet_of(content).rows[1] == row


@pytest.mark.parametrize(("source", "name"), [("html.xls", "estoque.html"), ("stock.xlsb", "stock.xlsb")])
def test_a_folder_takes_these_endings_and_leaves_its_invoices_alone(tmp_path, source, name):
    folder = shutil.copytree(DATA / "small-1", tmp_path / "case", ignore=shutil.ignore_patterns("stock.csv"))
    shutil.copy(ORDINARY / source, folder / name)
    (folder / "nfe.xml").write_text("<nfeProc/>")
    assert sum(blend.read_case(folder).application().stock.values()) == 95
