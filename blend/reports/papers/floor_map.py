"""The map of one mix's places, sized so that it stands whole on one page. What the driver looks for is large."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from blend.domain.case import Application
from blend.domain.classes import Scheme
from blend.domain.list_row import ListRow
from blend.i18n import _
from blend.planning.bales.floor import Placing
from blend.reports.listings.floor_listings import ending, last_digits, place_name
from blend.reports.listings.lot_listings import as_written
from blend.reports.papers.typesetting import height_of, lines_of, width_of

_FEWEST_ACROSS, _USUAL_ACROSS = 6, 10
_LARGE, _SMALL = 13.0, 7.5  # points, with the usual number across; all of it scales
_PADDING, _GAP = 1.1, 2.0  # mm, likewise


class Line(NamedTuple):
    text: str
    points: float
    bold: bool = False


class Box(NamedTuple):
    lines: list[Line]
    kind: str  # "exception", "recovered" or nothing


class FloorMap(NamedTuple):
    """Lengths are in millimetres."""

    stretches: list[list[list[Box]]]  # each as wide as the page, with its one or two rows
    box_width: float
    box_height: float
    gap: float
    is_small: bool

    @property
    def height(self) -> float:
        return sum(len(rows) * self.box_height + self.gap for rows in self.stretches)


def floor_map(
    placing: Placing,
    application: Application,
    rows: int,
    substituted: Collection[str],
    width: float,
    height: float,
) -> FloorMap:
    """The largest map that fits. `substituted` are the places to mark."""
    places = [(place_name(index, rows), row) for index, row in enumerate(placing.places)]
    digits = last_digits(placing.bales, application.bale_list)
    for across in range(_FEWEST_ACROSS, _FEWEST_ACROSS + len(places) + 1):
        scale, box_width = _USUAL_ACROSS / across, width / across
        inner = box_width - 2 * _PADDING * scale
        boxes = [
            Box(
                [
                    Line(place + "*" * (place in substituted), _SMALL * scale),
                    *_looked_for(row, digits, inner, scale),
                ],
                _kind(row, application.scheme),
            )
            for place, row in places
        ]
        text = max((sum(height_of(1, line.points) for line in box.lines) for box in boxes), default=0)
        stretches = [
            [boxes[start : start + across * rows][row::rows] for row in range(rows)]
            for start in range(0, len(boxes), across * rows)
        ]
        drawn = FloorMap(
            stretches, box_width, text + 2 * _PADDING * scale, _GAP * scale, across > _USUAL_ACROSS + 2
        )
        if drawn.height <= height:
            break
    return drawn


def _looked_for(row: ListRow | None, digits: int, width: float, scale: float) -> list[Line]:
    def large(text: str) -> list[Line]:
        points = max(
            _SMALL * scale, min(_LARGE * scale, 0.99 * width / width_of(text, 1) if width_of(text, 1) else 0)
        )
        return [Line(line, points, True) for line in lines_of(text, width, points, 2)]

    if not (row and row.pile):
        return large(_("REC"))
    if row.lot or row.bale:
        return [*large(row.lot or row.pile.code), *large(ending(row.bale or "", digits, 0))]
    origin = lines_of(as_written(row, "origin"), width, _SMALL * scale, 2)
    return [*large(row.pile.code), *(Line(line, _SMALL * scale) for line in origin)]


def _kind(row: ListRow | None, scheme: Scheme) -> str:
    if not (row and row.pile):
        return "recovered"
    return "exception" if scheme.is_exception(row.pile) else ""
