"""The targets on readings, long or as columns of the blends, and the means of the previous mixes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from blend.domain.bale_list import BaleList
from blend.domain.case import Blend
from blend.domain.readings import READINGS, Target, possible_range, reading_called
from blend.i18n import Text
from blend.tables import lengths
from blend.tables.assembly.blends import Dated, in_force, since
from blend.tables.bale_list_format import BALE_LIST
from blend.tables.names import Names
from blend.tables.rows import Row
from blend.tables.target_format import RULES, reading_named
from blend.tables.words import key, suggestion

_LOWER, _UPPER = ("min", "bale_min"), ("max", "bale_max")
NO_SUCH_MEAN = Text("No mix has had {reading} {value}, so this mean is not used. Mend it, or delete the row.")


class ReadingNames:
    """Matches the readings that targets, means and settings name to those of the bale lists."""

    def __init__(self, lists: Iterable[BaleList], names: Names) -> None:
        self.lists, self.findings = [rows for rows in lists if rows], names.findings
        self.used: set[str] = set()

    def _unusual(self) -> dict[str, str]:
        columns = {column for rows in self.lists for column in rows.readings}
        return {key(column): column for column in sorted(columns - BALE_LIST.by_name.keys())}

    def called(self, typed: str, row: Row, column: str) -> str:
        """An unknown one is kept, as the list that has it may come later. The plan says that it is not applied."""
        name = reading_named(typed)
        if name is None:
            unusual = self._unusual()
            unitless = {key(re.sub(r"\(.*?\)", "", header)): header for header in unusual.values()}
            name = unusual.get(key(typed)) or unitless.get(key(typed))
            if name is None:
                text = Text(
                    "“{value}” is neither a reading nor a numeric column of the bale list, so it is not applied. {remedy}",
                    value=typed,
                    remedy=suggestion(typed, [*READINGS, *unusual.values()]),
                )
                self.findings.warn(row.place(column), text)
        self.used.add(name or typed)
        return name or typed

    def usual_length(self) -> float:
        measured = (rows.mean_and_deviation("length")[0] for rows in self.lists if rows.free.has("length"))
        return next(measured, lengths.USUAL_LENGTH)

    def figures(self, reading: str, typed: str, row: Row, columns: Mapping[str, str]) -> dict[str, float]:
        """The row's figure for each rule in `columns`, with length in millimetres."""
        figures = {rule: row[column] for rule, column in columns.items() if row[column] is not None}
        if reading == "length":
            lower, upper = (
                [figures[rule] for rule in rules if rule in figures] for rules in (_LOWER, _UPPER)
            )
            unit = lengths.unit_of_target(typed, lower, upper, self.usual_length())
            for rule, figure in figures.items():
                if rule == "max_step":
                    figures[rule] = lengths.step_in_mm(figure, unit)
                elif rule != "max_cv_pct":
                    figures[rule] = lengths.in_mm(figure, unit or lengths.MM)
                guessed = unit in (None, lengths.THIRTY_SECOND) and not lengths.stated_unit(typed)
                if guessed and figures[rule] != figure:
                    text = Text(
                        "The length {value} was read as {mm} mm, from inches or 32nds. If it is in millimetres, call the reading “length (mm)”.",
                        value=figure,
                        mm=round(figures[rule], 2),
                    )
                    self.findings.warn(row.place(columns[rule]), text)
        return figures


def _rules_in(row: Row) -> Iterator[tuple[str, str, dict[str, str]]]:
    """Each reading that a row names, the column that names it, and the column of each of its rules."""
    if row["reading"]:
        yield row["reading"], "reading", {rule.name: rule.name for rule in RULES}
    wide: dict[str, dict[str, str]] = defaultdict(dict)
    for column, value in row.values.items():
        rule, _colon, reading = column.partition(":")
        if reading and value is not None:
            wide[reading][rule] = column
    for reading, columns in wide.items():
        yield reading, next(iter(columns.values())), columns


def with_targets(blends: Dated[Blend], rows: list[Row], readings: ReadingNames, names: Names) -> Dated[Blend]:
    """`rows` are those of the blends, then those of the targets. Each table's rows hold until it dates others."""
    given: dict[bool, Dated[list[Row]]] = {of_blends: defaultdict(dict) for of_blends in (True, False)}
    for row in rows:
        if name := names.blend(row):
            given["bales_per_mix" in row.cells][name].setdefault(since(row), []).append(row)
    dated: Dated[Blend] = {}
    for name, versions in blends.items():
        numbers = {max(number, min(versions)) for number in (*versions, *given[False].get(name, ()))}
        dated[name] = {
            number: _targeted(
                in_force(blends, number)[name],
                [row for table in given.values() for row in in_force(table, number).get(name, [])],
                readings,
            )
            for number in sorted(numbers)
        }
    return dated


def _targeted(blend: Blend, rows: list[Row], readings: ReadingNames) -> Blend:
    findings = readings.findings
    targets: dict[str, dict[str, float]] = {}
    for row in rows:
        blend = _with_lot_cap(replace(blend, mix_kg=row["mix_kg"] or blend.mix_kg), row, readings)
        for typed, naming, columns in _rules_in(row):
            reading = readings.called(typed, row, naming)
            for rule, figure in readings.figures(reading, typed, row, columns).items():
                if targets.setdefault(reading, {}).setdefault(rule, figure) != figure:
                    text = Text(
                        "{blend} has two different targets for {reading}. Delete one.",
                        blend=blend.name,
                        reading=reading_called(reading).title,
                    )
                    findings.error(row.place(columns[rule]), text)
                elif problem := _contradiction(blend, reading, targets[reading], rule):
                    findings.error(row.place(columns[rule]), problem)
                elif doubt := _doubt(reading, rule, figure):
                    findings.warn(row.place(columns[rule]), doubt)
    return replace(blend, targets={reading: Target(**rules) for reading, rules in targets.items()})


def _with_lot_cap(blend: Blend, row: Row, readings: ReadingNames) -> Blend:
    column = "max_lot_pct" if row["max_lot_bales"] is None else "max_lot_bales"
    caps = [row["max_lot_pct"], row["max_lot_bales"] and min(100.0, 100 * row["max_lot_bales"] / blend.size)]
    if (cap := min((cap for cap in caps if cap is not None), default=None)) is None:
        return blend
    if cap * blend.size < 100 - 1e-6:
        text = Text(
            "{value}% of this mix is less than one bale, so no mix can keep it. Raise it, or leave it empty.",
            value=cap,
        )
        readings.findings.warn(row.place(column), text)
    return replace(blend, max_lot_pct=cap)


def _doubt(reading: str, rule: str, figure: float) -> Text | None:
    low, high = possible_range(reading)
    if rule not in (*_LOWER, *_UPPER) or low <= figure <= high:
        return None
    return Text(
        "{reading} runs from {low} to {high}, and this is {value}. Check the figure and its unit.",
        reading=reading_called(reading).title,
        low=low,
        high=high,
        value=figure,
    )


def _contradiction(blend: Blend, reading: str, rules: Mapping[str, float], rule: str) -> Text | None:
    """Does this rule leave no room between it and those read before it?"""
    low, high = blend.mean_ranges.get(reading, (None, None))
    if rule in _LOWER:
        pairs = [(rules[rule], other) for other in (*map(rules.get, _UPPER), high)]
    elif rule in _UPPER:
        pairs = [(other, rules[rule]) for other in (*map(rules.get, _LOWER), low)]  # type: ignore[misc]
    else:
        return None
    for least, most in pairs:
        if least is not None and most is not None and least > most:
            return Text(
                "{blend}, {reading}: the minimum, {low}, is above the maximum, {high}. Mend one of them, here or in the table of blends.",
                blend=blend.name,
                reading=reading_called(reading).title,
                low=least,
                high=most,
            )
    return None


def build_previous_means(rows: list[Row], readings: ReadingNames, names: Names) -> Dated[dict[str, float]]:
    means: Dated[dict[str, float]] = defaultdict(lambda: defaultdict(dict))
    for row in rows:
        if blend := names.blend(row):
            reading = readings.called(row["reading"], row, "reading")
            [mean] = readings.figures(reading, row["reading"], row, {"min": "mean"}).values()
            low, high = possible_range(reading)
            if not low <= mean <= high:
                text = Text(NO_SUCH_MEAN.template, reading=reading_called(reading).title, value=mean)
                names.findings.warn(row.place("mean"), text)
            elif means[blend][since(row)].setdefault(reading, mean) != mean:
                text = Text(
                    "{blend} has two different means for {reading}. Delete one.",
                    blend=blend,
                    reading=reading_called(reading).title,
                )
                names.findings.error(row.place("mean"), text)
    return means
