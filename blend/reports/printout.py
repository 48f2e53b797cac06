"""The sheet for the floor: a page for each blend, which reads in black and white."""

from __future__ import annotations

import datetime
from typing import Any

from blend.domain.explain import explain, verdict
from blend.domain.plan import Plan
from blend.i18n import _, n_bales, n_mixes
from blend.planning.floor import Placing, placings
from blend.planning.laydown import worst_stretch
from blend.reports import floor_listings
from blend.reports.documents import document
from blend.reports.stamp import Stamp

PLACES_ACROSS = 12


def _lines(plan: Plan, placing: Placing, rows: int) -> list[list[list[dict[str, Any]]]]:
    """Cuts the laydown into lengths that fit the page, each with its one or two rows."""
    cells = [
        {
            "place": floor_listings.place_name(index, rows),
            "code": pile.code if pile else _("REC"),
            "origin": pile.origin if pile else "",
            "kind": "recovered"
            if pile is None
            else "exception"
            if plan.application.scheme.is_exception(pile)
            else "",
        }
        for index, pile in enumerate(placing.piles)
    ]
    length = PLACES_ACROSS * rows
    return [
        [cells[start : start + length][row::rows] for row in range(rows)]
        for start in range(0, len(cells), length)
    ]


def _sheet(plan: Plan, placing: Placing, rows: int) -> dict[str, Any]:
    blend = placing.blend
    evenness = ""
    if placing.micronaires:
        evenness = _(
            "Any six bales in a row are within {worst:.2f} of the mix's mean micronaire.",
            worst=worst_stretch(placing.micronaires),
        )
    return {
        "heading": " · ".join(filter(None, [blend.plant, blend.name])),
        "order": _(
            "mix {number:d} of {count:d}", number=placing.mix, count=plan.application.orders[blend.name]
        )
        if placing.mix
        else _(
            "{mixes} of {bales}",
            mixes=n_mixes(plan.application.orders[blend.name]),
            bales=n_bales(len(placing.piles)),
        ),
        "breaches": [
            explain(plan, breach).what
            for breach in plan.audit.mixes[blend.name].breaches
            if breach.mix in (None, placing.mix)
        ],
        "pick": floor_listings.bales_listing([placing], rows).without(_("Blend"), _("Mix"))
        if placing.mix
        else floor_listings.pick_listing(plan, [blend]).without(_("Plant"), _("Blend"), _("Mixes")),
        "lines": _lines(plan, placing, rows),
        "evenness": evenness,
    }


def printout(plan: Plan, stamp: Stamp | None = None) -> bytes:
    rows = (stamp or Stamp.draft(plan)).opener_rows
    application = plan.application
    return document(
        "floor.html",
        _("Application {number:d}", number=application.number),
        made=_("Made on {today}", today=datetime.date.today()),
        verdict=verdict(plan),
        order_title=_("Laydown order"),
        key=_(
            "Each box is a bale: its place, code and origin. A thick border marks an exception bale, a dashed one recovered fibre."
        ),
        sheets=[_sheet(plan, placing, rows) for placing in placings(plan)],
    )
