"""A web page's tables, one under the other as Excel shows them. Many programs export this as .xls."""

from __future__ import annotations

import re
from collections import Counter
from html.parser import HTMLParser

from blend.domain.errors import InputError, Remark
from blend.i18n import Text
from blend.reading.formats.delimited import text_cell
from blend.reading.formats.styles import as_displayed, columns_between
from blend.reading.sheet import Sheet, check_extent
from blend.tables.cells import Cell, Percent

_HIDDEN = re.compile(
    r"display:none|visibility:(hidden|collapse)|(?<![-\w])(height|width):0+(\.0+)?[a-z]*(;|$)"
)
_UNSEEN = ("script", "style", "title", "xml")
_STRUCK = ("s", "strike", "del")
_BREAKS = ("br", "p", "div", "h1", "h2", "h3", "h4", "caption", "td", "th", "tr")


def _plain(look: str) -> str:
    return "".join(look.lower().split())


def _span(text: str | None) -> int:
    return max(1, int(text)) if text and text.strip().isdecimal() else 1


def _value(text: str, stored: str | None) -> Cell:
    """Excel keeps a number's full value beside the rounded one that it shows."""
    if not (stored and re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d+)?", stored)):
        return text_cell(text)
    if text.endswith("%"):
        return Percent(round(float(stored) * 100, 10))
    number = as_displayed(float(stored), text)
    is_date = type(number) is float and re.search(r"\w[-/]\w", text) and "E-" not in text
    return text if is_date else number


class _Page(HTMLParser):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet = sheet
        self.hiding: set[str] = set()  # classes
        self.striking_classes: set[str] = set()
        self.open_tables, self.has_ended = 0, False
        self.unseen = ""
        self.words: list[str] = []
        self.cell: tuple[int, str | None] | None = None  # the open cell's column and stored number
        self.in_row = self.group_hidden = self.has_table = False
        self.striking = Counter[str]()  # the open tags that strike their text through
        self.column = self.declared_columns = self.width = self.inner_tables = 0
        self.covered: dict[int, int] = {}  # by column, the last row that a cell above reaches

    @property
    def row(self) -> int:
        return len(self.sheet.rows) - 1

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        classes, look = (given.get("class") or "").lower().split(), _plain(given.get("style") or "")
        hidden = (
            "hidden" in given
            or "0" in (given.get("height"), given.get("width"))
            or _HIDDEN.search(look)
            or self.hiding.intersection(classes)
        )
        self.open_tables += tag == "table"
        if tag in _UNSEEN:
            self.unseen = self.unseen or tag
        elif tag == "table" and self.cell and (self.inner_tables or any(self.sheet.rows[-1]) or self.covered):
            self.inner_tables += 1  # in the midst of a row, it only lays out one cell
        elif self.inner_tables or (self.cell and tag in _BREAKS[:-3]):
            self.words.append(" " * (tag in _BREAKS))
        elif tag in ("table", "thead", "tbody", "tfoot"):
            self._close_row()
            self.group_hidden = bool(hidden) or (tag != "table" and self.group_hidden)
            self.declared_columns, self.covered, self.has_table = 0, {}, True
        elif tag == "col":
            first = self.declared_columns
            self.declared_columns += _span(given.get("span"))
            if hidden:
                self.sheet.hidden_columns.update(columns_between(first, self.declared_columns - 1))
        elif tag == "tr":
            self._open_row(bool(hidden))
        elif tag in ("td", "th"):
            self._open_cell(given, bool(hidden))
        elif tag in _BREAKS and not self.in_row:
            self._close_row()
        if tag in _STRUCK or "line-through" in look or self.striking_classes.intersection(classes):
            self.striking[tag] += 1

    def handle_endtag(self, tag: str) -> None:
        self.open_tables -= tag == "table"
        self.has_ended |= tag in ("body", "html")
        if tag == self.unseen:
            self.unseen = ""
        elif self.inner_tables:
            self.inner_tables -= tag == "table"
        elif tag in ("td", "th"):
            self._close_cell()
        elif tag in ("tr", "table", "thead", "tbody", "tfoot"):
            self._close_row()
            self.group_hidden &= tag == "tr"
        if (left := self.striking.pop(tag, 0) - 1) > 0:
            self.striking[tag] = left

    def handle_data(self, data: str) -> None:
        if self.unseen == "style":
            for rule in data.lower().partition("@media print")[0].split("}")[:-1]:
                *_outer, selectors, look = ["", *rule.split("{")]
                names = re.findall(r"\.([-\w]++)\s*+(?:,|$)", selectors)
                self.hiding.update(names if _HIDDEN.search(_plain(look)) else ())
                self.striking_classes.update(names if "line-through" in look else ())
        elif not self.unseen and (self.cell or not self.in_row):
            self.words.append(data)
            if self.cell and self.striking and data.strip():
                self.sheet.struck_rows.add(self.row)

    def _open_row(self, hidden: bool) -> None:
        self._close_row()
        self.sheet.rows.append([])
        self.in_row, self.column = True, 0
        if hidden or self.group_hidden:
            self.sheet.hidden_rows.add(self.row)

    def _open_cell(self, given: dict[str, str | None], hidden: bool) -> None:
        self._close_cell()
        if not self.in_row:
            self._open_row(False)
        while self.covered.get(self.column, -1) >= self.row:
            self.column += 1
        down, across = _span(given.get("rowspan")), min(1000, _span(given.get("colspan")))
        self.width = max(self.width, self.column + across)
        check_extent(self.sheet.file, "", self.row + down, self.width)
        if down * across > 1:
            self.sheet.merged.append(
                ((self.row, self.column), (self.row + down - 1, self.column + across - 1))
            )
            if down > 1:
                self.covered |= dict.fromkeys(range(self.column, self.column + across), self.row + down - 1)
        elif hidden and self.row not in self.sheet.hidden_rows:
            self.sheet.hidden_columns.add(self.column)
        self.cell = self.column, given.get("x:num") or given.get("sdval")
        self.column += across

    def _text(self) -> str:
        text, self.words = " ".join("".join(self.words).split()), []
        return text

    def _close_cell(self) -> None:
        if self.cell:
            (column, stored), cells = self.cell, self.sheet.rows[-1]
            cells += [""] * (column - len(cells)) + [_value(self._text(), stored)]
            self.cell, self.striking = None, self.striking & Counter(tr=1)

    def _close_row(self) -> None:
        self._close_cell()
        if title := self._text():
            self.sheet.rows.append([title])
        self.in_row, self.striking = False, Counter()

    def close(self) -> None:
        super().close()
        self._close_row()


def read_html(file: str, text: str) -> list[Sheet]:
    """Returns no sheet for a page without a table."""
    page = _Page(Sheet(file, "", []))
    page.feed(text)
    if page.open_tables > 0 and not page.has_ended:
        said = Text(
            "This file is cut short: it ends in the middle of its table. Export or download it again."
        )
        raise InputError(Remark(said, page.sheet.place(max(page.row, 0))))
    # What is left is a tag that never closes, in which the parser would search from each sign anew.
    page.rawdata = "" if page.rawdata.startswith("<") else page.rawdata
    page.close()
    return [page.sheet] if page.has_table else []
