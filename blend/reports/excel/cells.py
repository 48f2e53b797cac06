"""Values as the XML of a workbook's cells, in which text stays text and numbers are numbers."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

from blend.tables.cells import Percent

WIDEST = 70  # characters; longer text wraps
_LONGEST = 32_767 // 2  # Excel counts halves of some characters, and refuses a file with a longer cell
_DAY_ZERO = datetime.datetime(1899, 12, 30)
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_NOT_CHARACTERS = re.compile(r"[\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def xml_text(text: str) -> str:
    """XML has no way to hold some characters. Excel reads _x0041_ as the letter A unless its _ is escaped."""
    if text.isalnum():
        return text
    text = _LIKE_AN_ESCAPE.sub("_x005F_", _NOT_CHARACTERS.sub("\ufffd", _CONTROLS.sub(" ", text)))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


class Style(NamedTuple):
    number_format: str = "General"
    font: int = 0  # in the order of the template's fonts: plain, a header's, a title's
    wrapped: bool = False


HEADER, TITLE = Style("@", font=1), Style("@", font=2)
_TEXT, _PROSE = Style("@"), Style(wrapped=True)  # marked as text, "007" and "=A" survive being edited too


class Cells:
    """Gathers a workbook's strings and styles. Each method returns a cell's XML from after its address."""

    def __init__(self) -> None:
        self.strings: dict[str, int] = {}
        self.styles: dict[Style, int] = {Style(): 0}

    def _style(self, style: Style) -> int:
        return self.styles.setdefault(style, len(self.styles))

    def text(self, text: str, style: Style | None = None) -> str:
        index = self.strings.setdefault(xml_text(text[:_LONGEST]), len(self.strings))
        style = style or (_PROSE if len(text) > WIDEST else _TEXT)
        return f' s="{self._style(style)}" t="s"><v>{index}</v></c>'

    def _number(self, value: float, number_format: str) -> str:
        if not math.isfinite(value):
            return "/>"
        style = "" if number_format == "General" else f' s="{self._style(Style(number_format))}"'
        return f"{style}><v>{repr(float(value)).removesuffix('.0')}</v></c>"

    def _value(self, value: Any, number_format: str) -> str:
        if isinstance(value, str):
            return self.text(value) if value else "/>"
        if value is None:
            return "/>"
        if isinstance(value, bool):
            return f' t="b"><v>{value:d}</v></c>'
        if isinstance(value, Percent):
            return self._number(value / 100, "0.0#%")
        if isinstance(value, float | Real):
            return self._number(float(value), number_format)
        if isinstance(value, datetime.datetime):
            days = (value.replace(tzinfo=None) - _DAY_ZERO) / datetime.timedelta(days=1)
            return self._number(days, "dd/mm/yyyy hh:mm")
        if isinstance(value, datetime.date) and value.year > 1900:  # Excel's calendar is wrong before
            return self._number((value - _DAY_ZERO.date()).days, "dd/mm/yyyy")
        return self.text(str(value))

    def column(self, values: Sequence[Any], decimals: int | None) -> list[str]:
        """A long column has few distinct values, and each is written once."""
        number_format = "General" if decimals is None else ("#,##0." + "0" * decimals).rstrip(".")
        kinds = set(map(type, values)) - {str, type(None)}
        if not (kinds <= {int, float} or kinds in ({bool}, {datetime.date})):  # True equals 1, for one
            return [self._value(value, number_format) for value in values]
        written = {value: self._value(value, number_format) for value in dict.fromkeys(values)}
        return list(map(written.__getitem__, values))
