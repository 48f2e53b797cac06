"""The map of one mix's places, sized so that it stands whole on one page."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from blend.domain.classes import Scheme
from blend.domain.list_row import ListRow
from blend.i18n import _
from blend.planning.bales.floor import Placing
from blend.reports.listings.floor_listings import place_name
from blend.reports.papers.typesetting import height_of, lines_of

_FEWEST_ACROSS, _USUAL_ACROSS = 6, 10
_PLACE_POINTS, _DETAIL_POINTS = 11.0, 7.5  # with the usual number across; all of it scales
_PADDING, _GAP = 1.1, 2.0  # mm, likewise
_SMALLEST_DETAIL = 5.0  # points; below it a box keeps only its place and code


class Box(NamedTuple):
    place: str
    details: list[str]
    kind: str  # "exception", "recovered" or nothing


class FloorMap(NamedTuple):
    """Lengths are in millimetres."""

    stretches: list[list[list[Box]]]  # each as wide as the page, with its one or two rows
    box_width: float
    box_height: float
    gap: float
    place_points: float
    detail_points: float

    @property
    def is_small(self) -> bool:
        return self.place_points < _PLACE_POINTS

    @property
    def height(self) -> float:
        return sum(len(rows) * self.box_height + self.gap for rows in self.stretches)


def floor_map(
    placing: Placing, scheme: Scheme, rows: int, substituted: Collection[str], width: float, height: float
) -> FloorMap:
    """The largest map that fits. `substituted` are the places to mark."""
    places = [(place_name(index, rows), row) for index, row in enumerate(placing.places)]
    for across in range(_FEWEST_ACROSS, _FEWEST_ACROSS + len(places) + 1):
        scale, box_width = _USUAL_ACROSS / across, width / across
        points, inner = _DETAIL_POINTS * scale, box_width - 2 * _PADDING * scale
        brief = points < _SMALLEST_DETAIL
        if brief:
            points = _PLACE_POINTS * scale
        boxes = [
            Box(place + "*" * (place in substituted), _details(row, inner, points, brief), _kind(row, scheme))
            for place, row in places
        ]
        lines = max((len(box.details) for box in boxes), default=0)
        box_height = height_of(1, _PLACE_POINTS * scale) + height_of(lines, points) + 2 * _PADDING * scale
        stretches = [
            [boxes[start : start + across * rows][row::rows] for row in range(rows)]
            for start in range(0, len(boxes), across * rows)
        ]
        drawn = FloorMap(stretches, box_width, box_height, _GAP * scale, _PLACE_POINTS * scale, points)
        if drawn.height <= height:
            break
    return drawn


def _details(row: ListRow | None, width: float, points: float, brief: bool) -> list[str]:
    if not (row and row.pile):
        return [_("REC")]
    parts = [(row.pile.code, 1), (row.pile.origin, 1), (row.lot or "", 1), (row.bale or "", 2)]
    return [
        line for text, most in parts[: 1 if brief else None] for line in lines_of(text, width, points, most)
    ]


def _kind(row: ListRow | None, scheme: Scheme) -> str:
    if not (row and row.pile):
        return "recovered"
    return "exception" if scheme.is_exception(row.pile) else ""
