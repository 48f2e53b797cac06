"""The tables of blends and of limits, and the contradictions in them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from blend.domain.case import OTHERS, Blend, Limit
from blend.domain.classes import AVERAGED, CHARACTERISTIC_NAMES, class_name
from blend.i18n import Text
from blend.tables.case_format import BLENDS, LIMITS
from blend.tables.names import Names, characteristic_in
from blend.tables.rows import Row
from blend.tables.words import fold, suggestion

T = TypeVar("T")
Limits = dict[tuple[str, str], Limit]
Dated = dict[str, dict[int, T]]  # by blend, then by the application from which it holds

ALWAYS = -1


def since(row: Row) -> int:
    return ALWAYS if row["application"] is None else int(row["application"])


def in_force(dated: Mapping[str, Mapping[int, T]], number: int) -> dict[str, T]:
    latest = {
        name: max((n for n in versions if n <= number), default=None) for name, versions in dated.items()
    }
    return {name: dated[name][n] for name, n in latest.items() if n is not None}


def build_blends(rows: list[Row], names: Names) -> Dated[Blend]:
    blends: Dated[Blend] = defaultdict(dict)
    for row in rows:
        name = names.blend_called(row["blend"]) or row["blend"]
        if since(row) in blends[name]:
            names.findings.error(
                row.place("blend"),
                Text("The blend “{value}” is listed twice. Delete or rename one.", value=name),
            )
        ranges = {k: (row[f"{k}_min"], row[f"{k}_max"]) for k in AVERAGED}
        ranges = {k: ends for k, ends in ranges.items() if ends != (None, None)}
        for k, ends in ranges.items():
            check_order(row, f"{k}_min", f"{k}_max", names)
            _check_midpoints(row, k, ends, names)
        blends[name][since(row)] = Blend(name, mean_ranges=ranges, **row.as_fields(BLENDS.fields_in(Blend)))
    return blends


def check_order(row: Row, low: str, high: str, names: Names) -> None:
    if row[low] is not None and row[high] is not None and row[low] > row[high]:
        names.findings.error(
            row.place(low),
            Text(
                "The minimum, {low}, is above the maximum, {high}. Swap or mend them.",
                low=row[low],
                high=row[high],
            ),
        )


def _check_midpoints(row: Row, k: str, ends: tuple[float | None, float | None], names: Names) -> None:
    midpoints, place = names.scheme.midpoints[k], row.place(f"{k}_max" if ends[0] is None else f"{k}_min")
    if lacking := [name for name in names.scheme.ranks[k] if name not in midpoints]:
        text = Text(
            "A mean of {characteristic} needs a midpoint for each class. In the table of classes, give one for: {classes}.",
            characteristic=CHARACTERISTIC_NAMES[k],
            classes=lacking,
        )
        names.findings.error(place, text)
    elif (ends[0] or 0) > max(midpoints.values()) or (
        ends[1] is not None and ends[1] < min(midpoints.values())
    ):
        text = Text(
            "No mix can have a mean in this range: the midpoints run from {low} to {high}. Check the range.",
            low=min(midpoints.values()),
            high=max(midpoints.values()),
        )
        names.findings.warn(place, text)


def build_limits(rows: list[Row], origins: set[str], names: Names) -> Dated[Limits]:
    findings = names.findings
    limits: Dated[Limits] = defaultdict(lambda: defaultdict(dict))
    limit_fields = LIMITS.fields_in(Limit)
    first_rows: dict[tuple[str, int, str], Row] = {}
    for row in rows:
        blend, k = names.blend(row), characteristic_in(row, findings)
        name = OTHERS if fold(row["class"]) == OTHERS else k and names.class_in(row, "class", k)
        check_order(row, "min_pct", "max_pct", names)
        check_order(row, "spec_min_pct", "spec_max_pct", names)
        if not (blend and k and name):
            continue
        if k == "origin" and name not in origins | {OTHERS}:
            findings.warn(
                row.place("class"),
                Text(
                    "No pile has the origin “{value}”. {remedy}",
                    value=name,
                    remedy=suggestion(name, sorted(origins)),
                ),
            )
        limit = Limit(**row.as_fields(limit_fields))
        if limits[blend][since(row)].setdefault((k, name), limit) != limit:
            findings.error(
                row.place("class"),
                Text(
                    "{blend} has two different limits for {item}. Delete one.",
                    blend=blend,
                    item=class_name(k, name),
                ),
            )
        first_rows.setdefault((blend, since(row), k), row)
    for (blend, number, k), row in first_rows.items():
        _check_sums(Blend(blend, 1, limits=limits[blend][number]), k, origins, row, names)
    if rows and not any("min_pct" in row.cells or "max_pct" in row.cells for row in rows):
        findings.warn(
            rows[0].source.place(),
            Text(
                "There is a specification here and no release limits, so nothing binds. Add the columns LIL and LSL."
            ),
        )
    return limits


def _check_sums(blend: Blend, k: str, origins: set[str], row: Row, names: Names) -> None:
    subject = {"blend": blend.name, "characteristic": CHARACTERISTIC_NAMES[k]}
    least = sum(blend.limit(k, name).min_pct for name in blend.listed(k))
    if least > 100 + 1e-6:
        names.findings.error(
            row.place("min_pct"),
            Text(
                "{blend}: the minima of {characteristic} add up to {total}%. Lower them to 100% or less.",
                total=least,
                **subject,
            ),
        )
    classes = {*names.scheme.ranks[k], *blend.listed(k), *(origins if k == "origin" else ())}
    if k == "origin" and blend.limit(k, OTHERS).max_pct:
        return  # another origin may always arrive
    most = sum(blend.limit(k, name).max_pct for name in classes)
    if most < 100 - 1e-6:
        names.findings.error(
            row.place("max_pct"),
            Text(
                "{blend}: the maxima of {characteristic} add up to only {total}%. Raise them to 100% or more.",
                total=most,
                **subject,
            ),
        )


def blends_at(blends: Dated[Blend], limits: Dated[Limits], number: int) -> dict[str, Blend]:
    limits_now = in_force(limits, number)
    return {
        name: replace(blend, limits={} if limits_now.get(name) == NO_LIMITS else limits_now.get(name, {}))
        for name, blend in in_force(blends, number).items()
    }


NO_LIMITS: Limits = {("type", OTHERS): Limit()}  # how a history says that a blend's limits were lifted
