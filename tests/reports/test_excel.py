"""No value and no name spoils a workbook."""

import datetime
import io
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook

from blend.reports.excel.writer import workbook
from blend.reports.listings.listing import Heading, Listing
from blend.tables.cells import Percent


def opened(content):
    """In both readers, once every part has proved to be well-formed XML."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for part in archive.namelist():
            ElementTree.fromstring(archive.read(part))
    return load_workbook(io.BytesIO(content)), CalamineWorkbook.from_filelike(io.BytesIO(content))


@pytest.mark.parametrize(
    ("text", "read"),
    [
        *((text, text) for text in ("=1+1", "007", " a ", "_x0041_", "<&>\"']]>", "{0}", "🧵", "a\nb")),
        ("a\x00b\x1f", "a b "),
        ("a\ud800\ufffe\uffff", "a\ufffd\ufffd\ufffd"),
    ],
    ids=ascii,
)
def test_text_stays_text(text, read):
    listing = Listing(text, [Heading(text, help=text)], [[text]])
    book, fast = opened(workbook({text: [listing], "Two": [listing, listing]}, (text, text, text)))
    assert [(cell.value, cell.data_type) for (cell,) in book.worksheets[0]] == [(read, "s")] * 2
    assert fast.get_sheet_by_index(0).to_python() == [[read]] * 2


def test_values_keep_their_kinds_even_where_they_are_equal():
    day = datetime.date(2026, 3, 9)
    values = [1, True, Percent(1), "1", np.int64(2), np.float64(0.1), 1e-20, day, float("nan"), None, 3]
    book, _fast = opened(workbook({"A": [Listing("A", [Heading("a", help="Why")], [[v] for v in values])]}))
    read = [cell.value for (cell,) in book["A"]][1:]
    midnight = datetime.datetime(2026, 3, 9)
    assert list(map(repr, read)) == list(
        map(repr, [1, True, 0.01, "1", 2, 0.1, 1e-20, midnight, None, None, 3])
    )
    assert book["A"]["A1"].comment.text == "Why"


def test_sheet_names_are_made_lawful_and_distinct():
    names = ["a/b", "A?B", "'it's'", "", "History", "x" * 40, "x" * 41]
    book, fast = opened(workbook({name: [Listing(name, ["a"], [])] for name in names}))
    lawful = ["a b", "A B 2", "it's", "2", "History 2", "x" * 31, "x" * 29 + " 2"]
    assert book.sheetnames == fast.sheet_names == lawful


def test_a_long_table_is_whole_and_its_page_header_within_the_limit():
    rows = [[number, f"{number:020d}"] for number in range(5_003)]
    content = workbook({"A": [Listing("A", ["a", "b"], rows)]}, ["&" * 200] * 3)
    assert opened(content)[1].get_sheet_by_index(0).to_python()[1:] == rows
    sheet = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml"))
    assert sheet.findtext(".//{*}oddHeader") == "&L{0}&C{0}&R{0} · page &P of &N".format("&&" * 32)


AWKWARD = st.sampled_from([*"'\"&<>[]:*?/\\ \r\n\t\x00\x7f\x85\ud800\uffff🧵İß=", "_x000D_", "&P", "History"])


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    st.lists(
        st.lists(AWKWARD | st.characters(), max_size=40).map("".join), min_size=1, max_size=3, unique=True
    )
)
def test_no_character_in_a_name_spoils_a_workbook(names):
    sheets = {name: [Listing(name, [Heading(name, help=name)], [[name], [7]])] for name in names}
    book, fast = opened(workbook(sheets, names))
    assert len({name.casefold() for name in fast.sheet_names}) == len(names)
    assert all(
        0 < len(name.encode("utf-16-le")) <= 62 and name == name.strip("'") for name in fast.sheet_names
    )
    assert [sheet["A3"].value for sheet in book] == [7] * len(names)
