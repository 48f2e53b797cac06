"""Figures of a bale list that cannot be true: by themselves, or beside the others."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable
from statistics import median

from blend.domain.readings import POSSIBLE, READINGS, scale_of
from blend.i18n import Text
from blend.tables.cells import as_numbers
from blend.tables.rows import Findings, ParsedTable, Row, is_saved

LIGHTEST_BALE, HEAVIEST_BALE = 80, 350  # kg
_ANY_BALE = (40, 500)  # kg
TESTED = "tested on"  # a column that only decides between two tests, and is not kept
A_COLUMN = 3  # so many figures tell what a column is, where fewer may be slips
_MOST_NAMED = 20
_RESULTS = (*READINGS, "grade", "category")


def set_impossible_aside(parsed: ParsedTable, findings: Findings) -> None:
    """A figure that no cotton has is kept as text. So it enters no mean, and holds its bale out until it is mended."""
    read = [name for name in READINGS if name in parsed.headers]
    for row in parsed.rows:
        if row.faults:
            _take_back_refused(row)
    if "micronaire" in read:
        _empty_untested(parsed, read, findings)
    for name in (name for name in read if name in POSSIBLE):
        low, high = findings.scales.get(name, POSSIBLE[name])
        distinct = {row.values.get(name) for row in parsed.rows}  # few, even in a long list
        if all(low <= figure <= high for figure in distinct if isinstance(figure, float | int)):
            continue
        rows = [row for row in parsed.rows if isinstance(row[name], float | int)]
        scale = (low, high) if len(rows) < A_COLUMN else _scale_of_column(parsed, name, rows, findings)
        for row in rows:
            if scale is None:
                row.values[name] = None
            elif not scale[0] <= row[name] <= scale[1]:
                row.values[name] = f"{row[name]:g}"


def _empty_untested(parsed: ParsedTable, read: list[str], findings: Findings) -> None:
    """Some reports fill an untested bale's row with zeros."""
    untested = [row for row in parsed.rows if not (row.faults or any(map(row.values.get, read)))]
    if zeroed := [row for row in untested if 0 in map(row.values.get, read)]:
        text = Text(
            "Rows whose only readings are zeros were taken as not tested ({count}). Any earlier results of theirs stand.",
            count=len(zeroed),
        )
        findings.warn(zeroed[0].place(next(name for name in read if zeroed[0][name] == 0)), text)
    for row in untested:
        row.values.update(dict.fromkeys(read))


def _scale_of_column(
    parsed: ParsedTable, name: str, rows: list[Row], findings: Findings
) -> tuple[float, float] | None:
    """None if the column is not to be kept."""
    figures, header, place = [row[name] for row in rows], parsed.headers[name], rows[0].place(name)
    if not any(figures):
        text = Text("The column “{header}” holds only zeros, so it was taken as not measured.", header=header)
        findings.warn(place, text)
        return None
    own = scale_of(name, figures)
    of_stock = findings.scales.get(name, own)
    if own == of_stock or is_saved(parsed.source) or not own[0] <= median(figures) <= own[1]:
        return of_stock
    text = Text(
        "The column “{header}” holds figures such as {value}, and the stock's are between {low} and {high}. One mean of both would be wrong. Is it to be kept?",
        header=header,
        value=median(figures),
        low=of_stock[0],
        high=of_stock[1],
    )
    options = {"skip": Text("Leave the column out"), "keep": Text("Keep it: this is the whole stock")}
    return (
        own if findings.ask(parsed.source, f"{name}-scale", place, text, options, "skip") == "keep" else None
    )


def _take_back_refused(row: Row) -> None:
    """A figure beyond even what its column takes is as impossible, and no mere unreadable cell."""
    for name in [name for name, _text in row.faults if name in POSSIBLE]:
        if figures := as_numbers(row.as_written(name)).values():
            row.values[name] = f"{max(figures, key=abs):g}"
            row.faults = tuple(fault for fault in row.faults if fault[0] != name)


def check_weights(parsed: ParsedTable, findings: Findings) -> None:
    """A stray weight is dropped: it or the count was mistyped."""
    if is_saved(parsed.source):
        return
    weighed = [row for row in parsed.rows if row.values.get("weight")]
    stray = [row for row in weighed if not LIGHTEST_BALE <= row["weight"] <= HEAVIEST_BALE]
    if 2 * len(stray) > len(weighed):  # this mill's bales may be unusual
        stray = [row for row in stray if not _ANY_BALE[0] <= row["weight"] <= _ANY_BALE[1]]
    for row in stray[:_MOST_NAMED]:
        text = Text(
            "{name}: that is {weight} kg a bale, which no bale weighs. Check the weight and the count of bales. Weights left out: {count}.",
            name=row["bale"] or (Text("Lot {lot}", lot=row["lot"]) if row["lot"] else Text("This row")),
            weight=round(row["weight"], 1),
            count=len(stray),
        )
        findings.warn(row.place("weight"), text)
    for row in stray:
        row.values["weight"] = None


def settle_retests(parsed: ParsedTable, findings: Findings) -> None:
    """A bale with two results is one bale. The later test counts if dates tell; otherwise it waits for its readings."""
    tests: dict[Hashable, list[Row]] = defaultdict(list)
    numbers = Counter(row.values.get("bale") for row in parsed.rows)
    for row in () if is_saved(parsed.source) or len(numbers) == len(parsed.rows) else parsed.rows:
        if row["bale"] and numbers[row["bale"]] > 1:
            tests[row["application"], row["lot"], row["bale"], row["origin"]].append(row)
    dated_by, dropped = TESTED if TESTED in parsed.headers else "received", set[int]()
    for rows in (rows for rows in tests.values() if len(rows) > 1 and len(set(map(_results, rows))) > 1):
        tested, earlier = [row for row in rows if any(map(row.values.get, READINGS))] or rows, []
        if all(row[dated_by] for row in tested):
            by_date = sorted(tested, key=lambda row: row[dated_by], reverse=True)
            tested = [row for row in by_date if row[dated_by] == by_date[0][dated_by]]
            earlier = by_date[len(tested) :]
        kept = tested[0]
        if len(set(map(_results, tested))) == 1:
            for row in earlier:  # a retest may be of one reading alone
                kept.values.update((name, row[name]) for name in _RESULTS if row[name] and kept[name] is None)
            said = Text("The bale {bale} has different results in the rows {rows:d}. The latest test counts.")
        else:
            said = Text(
                "The bale {bale} has different results in the rows {rows:d}, and no date tells which is later. None of them counts, so a bale with no earlier results waits: send the right row again."
            )
            kept.values.update((name, None) for name in _RESULTS if name in kept.values)
        places = [row.index + 1 for row in rows[:_MOST_NAMED]]
        findings.warn(kept.place("bale"), Text(said.template, bale=kept["bale"], rows=places))
        dropped.update(id(row) for row in rows if row is not kept)
    if dropped:
        parsed.rows[:] = [row for row in parsed.rows if id(row) not in dropped]
    if parsed.headers.pop(TESTED, None):
        for row in parsed.rows:
            del row.values[TESTED]


def _results(row: Row) -> tuple[object, ...]:
    return tuple(map(row.values.get, _RESULTS))
