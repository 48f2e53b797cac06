"""Does any file take time out of proportion to its size? python -m benchmarks.awkward [KIND...]

Each kind of synthetic file is read at one size and at ten times that. A refusal is an answer too.
"""

from __future__ import annotations

import contextlib
import io
import sys
import time
from collections.abc import Callable

import openpyxl

from blend.domain.errors import InputError
from blend.reading.cases import CaseReader, sheets_of

SIZE = 20_000
MOST_GROWTH, NOTICED_SECONDS = 20, 1.0
_LIST = "bale,lot,origin,mic,cg,received\n1,7,North,4.2,31,01/02/2026\n"
_TABLE = "<table><tr><td>code<td>origin<td>bales<tr><td>B05M<td>1<td>12</table>"


def _rows(size: int, row: Callable[[int], str], head: str = _LIST) -> str:
    return head + "".join(f"{row(number)}\n" for number in range(size // 20))


def _in_every_place(text: str) -> str:
    """As a title, a header, and a cell of each kind."""
    text = f'"{text[:100_000]}"'
    cells = "".join(",".join(text if c == at else "1" for c in range(6)) + "\n" for at in range(6))
    return f"{text}\n{_LIST.replace('received', f'received,{text}')}{cells}{text}\n"


def _workbook(fill: Callable[[openpyxl.Workbook], object]) -> bytes:
    book, content = openpyxl.Workbook(), io.BytesIO()
    for line in _LIST.splitlines():
        book.worksheets[0].append(line.split(","))
    fill(book)
    book.save(content)
    return content.getvalue()


def _sheets(book: openpyxl.Workbook, count: int) -> None:
    for number in range(count):
        sheet = book.create_sheet(f"Lot {number}")
        sheet.append(["bale", "mic", "cg", "NetWt"])
        sheet.append([number, 4.2, 31, 500])


KINDS: dict[str, Callable[[int], str | bytes]] = {
    "style": lambda n: f"<style>{'x' * n}</style>{_TABLE}",
    "selectors": lambda n: f"<style>{'.a ' * (n // 3)}x{{}}</style>{_TABLE}",
    "one-class": lambda n: (
        f"<style>{'.a{color:red}' * (n // 26)}</style><table>{'<tr class=a>' * (n // 24)}</table>"
    ),
    "struck": lambda n: f"<table><tr><td>{'<s>' * (n // 6)}{'</b>' * (n // 8)}</table>",
    "open-tags": lambda n: _TABLE + "<a " * (n // 3),
    "open-comments": lambda n: _TABLE + "<!--" * (n // 4),
    "spans": lambda n: f"<table>{'<tr><td rowspan=900 colspan=9>' * (n // 30)}</table>",
    "headers": lambda n: _rows(
        n * 2, lambda _row: "1,4.2", "bale,mic," + ",".join(f"h{c}" for c in range(n // 10)) + "\n"
    ),
    "figures": lambda n: _rows(
        n,
        lambda row: f"{row},4.2",
        "bale,mic," + ",".join(f"h{c}" for c in range(990)) + "\n" + "4," * 991 + "4\n",
    ),
    "retests": lambda n: _rows(n, lambda row: f"{row % 9},7,North,4.{row},31,"),
    "totals": lambda n: _rows(
        n, lambda row: "Total,,," if row % 2 else f"L{row},5,4.2,31", "lot,bales,mic,cg\n"
    ),
    "subtotals": lambda n: _rows(
        n, lambda row: ",7,4.2," if row % 2 else f"L{row},5,4.2,31", "lot,bales,mic,cg\n"
    ),
    "titles": lambda n: _rows(n, lambda row: f"Lot: {row}" if row % 2 else f"{row},4.2,31", "bale,mic,cg\n"),
    "origins": lambda n: _rows(n, lambda row: f"{row},7,Farm {row},4.2,31,"),
    "crossed": lambda n: _rows(
        n // 10, lambda _row: "B05M,1", "code," + ",".join(f"O{c}" for c in range(n // 100)) + "\n"
    ),
    "spaced": lambda n: "bale  mic\n" + "1  4.2\n" * 50 + "1  " * (n // 3),
    "quotes": lambda n: "bale  mic\n1  4.2\n2  4.1\n" + '" ' * (n // 2),
    "stray-cell": lambda n: _workbook(lambda book: book.worksheets[0].cell(n * 2, 29, "x")),
    "sheets": lambda n: _workbook(lambda book: _sheets(book, n // 1000)),
    **{
        f"cell:{start}{run}": lambda n, start=start, run=run: _in_every_place(
            start + run * (n // 2 // len(run)) + " !x"
        )
        for start, run in (
            ("", "$"),
            ("", "("),
            ("", "1"),
            ("", "a "),
            ("", "'"),
            ("lot", "1"),
            ("max", "."),
            ("", "1.000"),
        )
    },
}


def seconds(content: str | bytes) -> float:
    began, reader = time.perf_counter(), CaseReader()
    with contextlib.suppress(InputError):
        reader.add(sheets_of([("list.csv", content.encode() if isinstance(content, str) else content)]))
        reader.add_records({"blends": [{"blend": "A", "bales_per_mix": 10}]})
        reader.case()
    return time.perf_counter() - began


def main(*kinds: str) -> None:
    seconds(KINDS["stray-cell"](1))  # loading the libraries is no part of it
    slow = []
    for kind in kinds or KINDS:
        small, large = (seconds(KINDS[kind](size)) for size in (SIZE, 10 * SIZE))
        print(f"| {kind} | {small:.2f} s | {large:.2f} s |", flush=True)
        slow += [kind] * (large > max(NOTICED_SECONDS, MOST_GROWTH * small))
    if slow:
        sys.exit(f"Out of proportion: {', '.join(slow)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
