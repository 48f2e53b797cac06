"""The files that other programs read: the ledger's CSV files, and the workbooks' sheets and headers."""

import codecs

import pytest
from openpyxl import load_workbook

import blend
from tests.contract.lines import assert_listed
from tests.contract.runs import CONTRACT, LANGUAGES

pytestmark = [pytest.mark.usefixtures("runs"), pytest.mark.parametrize("language", LANGUAGES)]


@pytest.mark.parametrize("case", ["piles", "bales"])
def test_the_bytes_of_an_export(written, language, case):
    folder = written[language] / case
    expected = {file.name: file.read_bytes() for file in (CONTRACT / "export" / language / case).iterdir()}
    assert {file.name for file in folder.iterdir()} == {*expected, "records.json"}
    for name, content in expected.items():
        exported = (folder / name).read_bytes().replace(blend.__version__.encode(), b"VERSION")
        assert exported == content, f"{folder / name} has changed"


def test_an_export_opens_in_the_excel_of_its_language(written, language):
    """Spelt out, so that copying new files over the expected ones cannot lose it."""
    row = {"en": "1,E05F,Goiás,12,800.5,A1,\r\n", "pt": "1;E05F;Goiás;12;800,5;A1;\r\n"}[language]
    stock, demand = (
        (written[language] / "piles" / name).read_bytes() for name in ("stock.csv", "demand.csv")
    )
    assert stock.startswith(codecs.BOM_UTF8)
    assert row.encode() in stock
    assert demand.isascii()  # no accent, so no mark


def outline(path):
    """The sheets in their order, then each one's header rows."""
    book = load_workbook(path)
    yield f"{path.stem}: {' | '.join(book.sheetnames)}"
    for sheet in book:
        for row in sheet.iter_rows():
            cells = [cell for cell in row if cell.value is not None]
            if cells and all(cell.font.bold for cell in cells):
                yield f"{path.stem}, {sheet.title}: {' | '.join(str(cell.value) for cell in cells)}"


def test_the_sheets_and_headers_of_the_workbooks(written, language):
    lines = [line for path in sorted(written[language].glob("*.xlsx")) for line in outline(path)]
    assert_listed(f"workbooks-{language}.txt", lines)
