"""Text whose columns are parted by spaces, as instruments and old programs print it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from blend.domain.errors import Remark
from blend.i18n import Text
from blend.reading.sheet import Sheet, check_extent

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")  # ends at two spaces
_RULE = re.compile(r"[-=_+* ]{4,}")
_SAMPLE = 2000
_TITLES = 8  # lines above a table that may look like its rows

Extent = tuple[int, int]


def _usual_count(pattern: re.Pattern[str], lines: Sequence[str]) -> int:
    """How many cells most of the table's lines have. Wide lines count for more than titles."""
    counts = Counter(len(pattern.findall(line)) for line in lines)
    return max(counts, key=lambda count: (counts[count] * count, count), default=0)


def cell_pattern(text: str) -> re.Pattern[str] | None:
    """What a cell is, if spaces part this text's columns."""
    lines = [line.strip() for line in text[:50_000].splitlines() if line.strip()][:200]
    separated = sum(bool(re.search(r"[;\t|]|(?<!\d),|,(?!\d)", line)) for line in lines)
    commas = [line.count(",") for line in lines]
    header = next((at for at, line in enumerate(lines[:-1]) if re.search(r"\D,\D", line)), None)
    if header is not None and len(set(commas[header:])) == 1:
        return None  # the rows' commas only look like decimal marks
    quoted = sum('" "' in line for line in lines) > len(lines) / 2
    for pattern in (_WORD,) if quoted else (_PHRASE, _WORD):
        count = _usual_count(pattern, lines)
        rows = [line for line in lines if len(pattern.findall(line)) >= count]
        # Names of two words, one under the other, are one column.
        needed = 2 * separated if pattern is _PHRASE else max(4 * separated, len(lines) // 2)
        headed = pattern is _PHRASE or count > 2 or rows[:1] == lines[:1]
        if count > 1 and len(rows) > max(1, needed) and headed and re.search(r"\d", "".join(rows)):
            return pattern
    return None


def _columns(lines: Sequence[str]) -> list[Extent]:
    """The stretches between the gaps that run down all these lines."""
    taken = bytearray(max(map(len, lines)))
    for start, end in {word.span() for line in lines for word in _WORD.finditer(line)}:
        taken[start:end] = b"x" * (end - start)

    def filled(extent: Extent) -> list[bool]:
        return [bool(line[extent[0] : extent[1]].strip()) for line in lines]

    columns: list[Extent] = []
    for stretch in re.finditer(b"x+", taken):
        if columns:
            left, right = filled(columns[-1]), filled(stretch.span())
            one_name = stretch.start() - columns[-1][1] == 1 and not (
                left[0] and right[0] and any(left[1:]) and any(right[1:])
            )
            beside_its_header = left[0] and not any(left[1:]) and not right[0]
            if one_name or beside_its_header:
                columns[-1] = (columns[-1][0], stretch.end())
                continue
        columns.append(stretch.span())
    return columns


def _placed(line: str, columns: Sequence[Extent], known: dict[Extent, int]) -> list[str]:
    """Each word goes to the column that it overlaps most, or lies nearest to."""
    cells = [""] * len(columns)
    for word in _WORD.finditer(line):
        if (span := word.span()) not in known:
            overlaps = [min(span[1], end) - max(span[0], start) for start, end in columns]
            known[span] = overlaps.index(max(overlaps))
        cells[known[span]] += " " + word[0]
    return cells


def _lined_up(table: Sequence[str], count: int) -> list[Extent]:
    """The columns in which no line has two cells, once the titles above are left out."""
    for titles in range(min(_TITLES, (len(table) + 1) // 2)):
        lines = table[titles:]
        columns = _columns(lines)
        crowded = any("  " in line[start:end].strip() for line in lines for start, end in columns)
        if len(columns) >= count and not crowded:
            return columns
    return []


def read_spaced(file: str, text: str, pattern: re.Pattern[str]) -> Sheet:
    lines = ["" if _RULE.fullmatch(line) else line for line in text.replace("\f", "").splitlines()]
    sample = [line for line in lines[:_SAMPLE] if line.strip()]
    count = _usual_count(pattern, sample)
    table = [line for line in sample if len(pattern.findall(line)) >= count]
    columns = _lined_up(table, count) if pattern is _PHRASE else []
    check_extent(file, "", len(lines), max(count, len(columns)))
    sheet, started = Sheet(file, "", []), False
    known: dict[Extent, int] = {}
    for number, line in enumerate(lines):
        cells = pattern.findall(line)
        started = started or len(cells) >= count
        if columns and cells and len(cells) != len(columns) and (started or len(cells) > 1):
            cells = _placed(line, columns, known)
        elif not columns and started and cells and len(cells) != count and not sheet.warnings:
            doubt = Text(
                "This line has {found:d} values where most have {usual:d}, and its columns do not line up. Check what was read, or save the file as CSV.",
                found=len(cells),
                usual=count,
            )
            sheet.warnings.append(Remark(doubt, sheet.place(number)))
        sheet.rows.append([cell.strip().strip('"').strip() for cell in cells])
    return sheet
