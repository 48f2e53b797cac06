"""The warehouse's tables: what to fetch, and where to lay it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from blend.domain.case import Blend
from blend.domain.classes import Pile
from blend.domain.plan import Plan
from blend.i18n import _
from blend.planning.floor import Placing, placings
from blend.planning.laydown import random_worst_stretch, worst_stretch
from blend.reports.listing import Heading, Listing


def place_name(index: int, rows: int) -> str:
    """Two rows are laid in turn, A1 B1 A2 B2, so that the opener meets neighbours together."""
    return str(index + 1) if rows == 1 else f"{'AB'[index % 2]}{index // 2 + 1}"


def code_of(pile: Pile | None) -> str:
    return pile.code if pile else _("Recovered")


def walking_order(location: str) -> list[int | str]:
    """Numbers count as numbers, so that A2 comes before A10."""
    return [
        int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", location.casefold()))
    ]


def mix_pick_listing(placed: Sequence[Placing]) -> Listing:
    """Lists each mix's own bales in walking order: by number or, where any bale of a lot will do, by count."""
    rows: list[list[object]] = []
    for placing in placed:
        blend = placing.blend
        picks = Counter(
            (row.readings.get("location", ""), row.lot or "", row.bale or "", row.pile.code, row.pile.origin)
            for row in placing.bales
            if row.pile
        )
        walk = sorted(picks, key=lambda pick: [walking_order(part) for part in pick])
        if blend.recovered_bales:
            walk.append(("", "", "", code_of(None), ""))
            picks[walk[-1]] = blend.recovered_bales
        rows += [[blend.plant, blend.name, placing.mix, *pick, picks[pick]] for pick in walk]
    columns = [_("Plant"), _("Blend"), _("Mix"), _("Location"), _("Lot"), _("Bale"), _("Code"), _("Origin")]
    return Listing(_("Pick list"), [*columns, _("Bales")], rows).without()


def pick_listing(plan: Plan, blends: Sequence[Blend]) -> Listing:
    """Lists the piles, or the lots if the plan picks by lot, for one walk through the warehouse."""
    if any(row.lot and not row.bale for row in plan.bales_taken):
        return mix_pick_listing([placing for placing in placings(plan) if placing.blend in blends])
    locations, rows = plan.application.locations, []
    for blend in blends:
        mixes = plan.application.orders[blend.name]
        picks = [
            (locations.get(pile, ""), pile.code, pile.origin, bales)
            for pile, bales in plan.mixes[blend.name].items()
        ]
        picks.sort(key=lambda row: walking_order(row[0]))
        picks += [("", code_of(None), "", blend.recovered_bales)] if blend.recovered_bales else []
        rows += [[blend.plant, blend.name, *row, mixes, row[-1] * mixes] for row in picks]
    columns = [
        _("Plant"),
        _("Blend"),
        _("Location"),
        _("Code"),
        _("Origin"),
        _("Bales per mix"),
        _("Mixes"),
        _("Bales in all"),
    ]
    return Listing(_("Pick list"), columns, rows)


def order_listing(placed: Sequence[Placing], rows: int) -> Listing:
    listed = [
        [placing.blend.name, placing.mix, place_name(index, rows), code_of(pile), pile.origin if pile else ""]
        for placing in placed
        for index, pile in enumerate(placing.piles)
    ]
    return Listing(
        _("Laydown order"), [_("Blend"), _("Mix"), _("Place"), _("Code"), _("Origin")], listed
    ).without()


def evenness_listing(placed: Sequence[Placing]) -> Listing:
    rows = [
        [placing.blend.name, placing.mix, worst_stretch(values), random_worst_stretch(values)]
        for placing in placed
        if (values := placing.micronaires)
    ]
    title = _("The worst six-bale stretch: its mean micronaire's distance from the mix's")
    return Listing(
        title,
        [
            _("Blend"),
            _("Mix"),
            Heading(_("This order"), decimals=3),
            Heading(_("A random order (median)"), decimals=3),
        ],
        rows,
    ).without()


def bales_listing(placed: Sequence[Placing], rows: int) -> Listing:
    listed = [
        [
            placing.blend.name,
            placing.mix,
            place_name(index, rows),
            row.pile.code,
            row.pile.origin,
            row.readings.get("location"),
            row.lot,
            _("any of this pile") if row.is_unlisted else row.bale,
            None if row.is_unlisted else row.value("micronaire"),
        ]
        for placing in placed
        if placing.mix
        for index, row in enumerate(placing.places)
        if row and row.pile
    ]
    columns: list[Heading | str] = [
        _("Blend"),
        _("Mix"),
        _("Place"),
        _("Code"),
        _("Origin"),
        _("Location"),
        _("Lot"),
        _("Bale"),
        Heading(_("Micronaire"), decimals=2),
    ]
    return Listing(_("Bales by name"), columns, listed)
