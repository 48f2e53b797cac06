"""The papers for the floor: one pick list, and a sheet for each mix, to be read in black and white.

We break the lines and the pages ourselves, as no browser can be relied on to repeat a head or to count pages.
Lengths are in millimetres, and templates/floor.html takes them from here.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.explain import explain, verdict
from blend.domain.plan import Plan
from blend.domain.readings import reading_called
from blend.domain.rules.kind import Breach
from blend.i18n import _, day, n_bales, n_mixes
from blend.planning.bales.floor import Placing
from blend.planning.bales.laydown import worst_stretch
from blend.reports.listings.floor_listings import (
    every_mix,
    fetch_listing,
    place_name,
    source_of,
    walking_order,
)
from blend.reports.listings.listing import Listing
from blend.reports.papers.documents import document
from blend.reports.papers.floor_map import FloorMap, floor_map
from blend.reports.papers.typesetting import height_of, lines_of, width_of
from blend.reports.stamp import Stamp

WIDTH, HEIGHT = 184.0, 264.0  # within A4, also for a browser that keeps wider margins of its own
HEAD, FOOT, SPACE, SUBTITLE = 12.0, 14.0, 2.0, 7.0
TICK, CELL_MARGIN, ROW_MARGIN = 7.0, 2.5, 2.0
_MOST_NOTICE = 55.0  # the room for breaches and substitutes on each page
_SENTENCE_LINES = 8  # past this, breaches are only named
ON_ONE_SHEET = 60  # bales
_LONG_RECIPE = 24  # lots or piles
_ROW_LINES = 20  # a taller row of the pick list goes on in another


class Paragraph(NamedTuple):
    lines: list[str]
    points: float
    bold: bool = False

    @classmethod
    def of(
        cls, texts: Sequence[str], points: float, bold: bool = False, most: int | None = None
    ) -> Paragraph:
        return cls([line for text in texts for line in lines_of(text, WIDTH, points, most)], points, bold)

    @property
    def height(self) -> float:
        return height_of(len(self.lines), self.points) + SPACE if self.lines else 0


class PickRow(NamedTuple):
    cells: list[list[str]]  # the lines of each
    height: float
    ticked: bool  # has it a box to tick?


class PickTable(NamedTuple):
    widths: list[float]
    points: float
    header: PickRow
    rows: list[PickRow]


class Recipe(NamedTuple):
    columns: list[list[str]]
    width: float  # of each
    points: float

    @property
    def height(self) -> float:
        return SUBTITLE + height_of(len(self.columns[0]), self.points)


@dataclass
class Page:
    head: list[Paragraph]
    picks: PickTable | None = None
    recipe: Recipe | None = None
    floor_map: FloorMap | None = None
    legend: list[Paragraph] = field(default_factory=list)


def printout(plan: Plan, stamp: Stamp | None = None) -> bytes:
    stamp = stamp or Stamp.draft(plan)
    application = _("Application {number:d}", number=plan.application.number)
    sheets = [page for placing in every_mix(plan) for page in _sheets(plan, stamp, placing)]
    pages = (
        [*_pick_pages(plan, stamp), *sheets] if sheets else [Page([Paragraph.of([str(verdict(plan))], 11)])]
    )
    return document(
        "floor.html",
        stamp.file_name(plan),  # a browser names the PDF after it
        pages=[
            (page, _("page {page} of {pages}", page=number, pages=len(pages)))
            for number, page in enumerate(pages, 1)
        ],
        mill="".join(lines_of(stamp.mill, WIDTH - width_of(stamp.standing, 12) - 8, 12, most=1)),
        standing=stamp.standing,
        application=f"{application} · {day(stamp.date)}",
        signatures=[_("Picked by"), _("Checked by"), _("Date and time")],
        recipe_title=_("Recipe"),
        map_title=_("Map of places"),
        size={
            "width": WIDTH,
            "height": HEIGHT,
            "head": HEAD,
            "foot": FOOT,
            "space": SPACE,
            "subtitle": SUBTITLE,
        },
        tick=TICK,
    )


def _pick_pages(plan: Plan, stamp: Stamp) -> list[Page]:
    listing = fetch_listing(plan)
    about = [n_mixes(len(every_mix(plan))), n_bales(sum(listing.values(_("Bales")))), stamp.signature]
    head = [
        Paragraph.of([listing.title], 16, bold=True),
        Paragraph.of([" · ".join(map(str, filter(None, about)))], 9, most=3),
    ]
    table, pages, left = _pick_table(listing), [], 0.0
    for row in table.rows:
        if row.height > left:
            rows: list[PickRow] = []
            pages.append(Page(head, table._replace(rows=rows)))
            left = _room_under(head) - SPACE - table.header.height
        rows.append(row)
        left -= row.height
    return pages


def _room_under(head: Sequence[Paragraph]) -> float:
    return HEIGHT - HEAD - FOOT - sum(paragraph.height for paragraph in head)


def _recipe(placing: Placing) -> Recipe:
    counts = Counter(map(source_of, placing.places))
    items = [f"{counts[source]} × {source}" for source in sorted(counts, key=walking_order)]
    points = 12.0 if len(items) <= _LONG_RECIPE else 8.0
    width = min(
        WIDTH / (2 if len(items) <= _LONG_RECIPE / 2 else 3),
        max(width_of(item, points) for item in items) + 3 * CELL_MARGIN,
    )
    down = math.ceil(len(items) / int(WIDTH / width + 1e-6))
    items = [lines_of(item, width - CELL_MARGIN, points, most=1)[0] for item in items]
    return Recipe([items[start : start + down] for start in range(0, len(items), down)], width, points)


def _sheets(plan: Plan, stamp: Stamp, placing: Placing) -> list[Page]:
    """One, unless the map would then be too small to read."""
    substitutes = [
        (place_name(position - 1, stamp.opener_rows), out, into)
        for blend, mix, position, out, into in stamp.substitutes
        if (blend, mix) == (placing.blend.name, placing.mix)
    ]
    head, legend, recipe = _head(plan, stamp, placing, substitutes), _legend(placing), _recipe(placing)
    room, marked = _room_under(head) - SUBTITLE - legend.height, {place for place, _out, _into in substitutes}
    fitted = partial(floor_map, placing, plan.application, stamp.opener_rows, marked, WIDTH)
    drawn = fitted(room - recipe.height)
    if drawn.height <= room - recipe.height and (len(placing.places) <= ON_ONE_SHEET or not drawn.is_small):
        return [Page(head, None, recipe, drawn, [legend])]
    return [Page(head, None, recipe), Page(head, None, None, fitted(room), [legend])]


def _head(
    plan: Plan, stamp: Stamp, placing: Placing, substitutes: Sequence[tuple[str, str, str]]
) -> list[Paragraph]:
    """What stands on every page of a mix."""
    blend = placing.blend
    mix = _("mix {number:d} of {count:d}", number=placing.mix, count=plan.numbers_of(blend.name)[-1])
    title = f"{' · '.join(filter(None, [blend.plant, blend.name]))}: {mix}"
    about = [str(n_bales(len(placing.places))), stamp.signature]

    breaches = [b for b in plan.audit.mixes[blend.name].breaches if b.mix in (None, placing.mix)]
    if not breaches:
        about.append(_("No breaches in this mix"))
    if elsewhere := len(plan.audit.breaches) - len(breaches):
        about.append(_("Breaches in other mixes: {count}", count=elsewhere))
    reason = [_("Reason: {reason}", reason=stamp.reason)] if stamp.reason else []

    said = [_("BREACH: {what}", what=explain(plan, breach).what) for breach in breaches]
    if len(Paragraph.of(said, 9).lines) > _SENTENCE_LINES:
        said = [_("BREACHES ({count}): {names}", count=len(breaches), names=" ".join(_named(breaches)))]
    swaps = [
        _("* Substitute at {place}: {into} in place of {out}.", place=place, into=into, out=out)
        for place, out, into in substitutes
    ]
    notice = Paragraph.of([*said, " ".join(swaps)], 9, bold=True)
    while notice.height > _MOST_NOTICE:
        notice = Paragraph.of([*said, " ".join(swaps)], notice.points * 0.9, bold=True)
    return [
        Paragraph.of([title], 16, bold=True, most=3),
        Paragraph.of([" · ".join(filter(None, about)), *reason], 9, most=3),
        notice,
    ]


def _named(breaches: Sequence[Breach]) -> Iterator[str]:
    """Each broken rule once, with what breaks it."""
    names: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for breach in breaches:
        subject = (
            CHARACTERISTIC_NAMES.get(breach.characteristic) or reading_called(breach.characteristic).title
        )
        names[str(breach.rule.title)][str(subject)] += [breach.name] if breach.name else []
    for rule, subjects in names.items():
        listed = (f"{subject} {', '.join(classes)}".strip() for subject, classes in subjects.items())
        yield f"{rule}: {'; '.join(listed)}."


def _legend(placing: Placing) -> Paragraph:
    texts = [
        _(
            "Each box is a bale: its place, its lot or pile, and the end of any number. A thick border marks an exception bale, a dashed one recovered fibre."
        )
    ]
    if placing.micronaires:
        texts.append(
            _(
                "Any six bales in a row are within {worst:.2f} of the mix's mean micronaire.",
                worst=worst_stretch(placing.micronaires),
            )
        )
    return Paragraph.of([" ".join(texts)], 8)


def _pick_table(listing: Listing) -> PickTable:
    """The type is as large as lets all but the last column, the mixes, stand on one line."""
    texts = [listing.columns, *listing.text_rows]
    for points in (11.0, 10.0, 9.0):
        wanted = [
            max(width_of(line, points) for text in column for line in text.split("\n")) + CELL_MARGIN + 0.1
            for column in zip(*texts, strict=True)
        ]
        if sum(wanted[:-1]) + min(wanted[-1], WIDTH / 2.5) <= WIDTH - TICK:
            widths = [*wanted[:-1], WIDTH - TICK - sum(wanted[:-1])]
            break
    else:
        widths = _shared(wanted, WIDTH - TICK)

    def rows_of(row: Sequence[str]) -> Iterator[PickRow]:
        cells = [
            [line for part in text.split("\n") for line in lines_of(part, width - CELL_MARGIN, points)]
            for text, width in zip(row, widths, strict=True)
        ]
        for start in range(0, max(map(len, cells)), _ROW_LINES):
            part = [lines[start : start + _ROW_LINES] for lines in cells]
            yield PickRow(part, height_of(max(map(len, part)), points) + ROW_MARGIN, ticked=start == 0)

    header, *rows = (part for row in texts for part in rows_of(row))
    return PickTable(widths, points, header._replace(ticked=False), rows)


def _shared(wanted: Sequence[float], room: float) -> list[float]:
    """The narrow columns get what they want, and the wide ones share the rest alike."""
    widths = list(wanted)
    for done, index in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[index] = min(wanted[index], room / (len(wanted) - done))
        room -= widths[index]
    return widths
