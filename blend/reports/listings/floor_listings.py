"""The warehouse's tables: what to fetch, and where to lay it."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from blend.domain.bale_list import BaleList
from blend.domain.classes import Pile
from blend.domain.costs import price_of
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.domain.readings import READINGS, reading_called
from blend.i18n import _, n_bales
from blend.planning.bales.floor import Placing, placings
from blend.planning.bales.laydown import random_worst_stretch, worst_stretch
from blend.reports.listings.listing import Heading, Listing
from blend.reports.listings.lot_listings import as_written
from blend.reports.stamp import Stamp

_FEWEST_DIGITS, _LONGEST_WHOLE = 4, 12  # of a bale's number on paper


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


def every_mix(plan: Plan) -> list[Placing]:
    """Each mix by itself and with its number, also where a blend's mixes are all alike."""
    return [
        placing._replace(mix=number)
        for placing in placings(plan)
        for number in ([placing.mix] if placing.mix else plan.numbers_of(placing.blend.name))
    ]


def _location(plan: Plan, row: ListRow) -> str:
    """A bale that no list names is wherever its pile is."""
    if row.unlisted and row.pile:
        return row.location or plan.application.locations.get(row.pile, "")
    return row.location or ""


def mix_pick_listing(plan: Plan, placed: Sequence[Placing], opener_rows: int) -> Listing:
    """Lists each mix's bales in walking order, with their places. Bales with no number go by lot or pile."""
    rows: list[list[object]] = []
    for placing in placed:
        picks: dict[tuple[str, ...], list[str]] = defaultdict(list)
        recovered: tuple[str, ...] = ("", "", "", code_of(None), "")
        for index, row in enumerate(placing.places):
            pick = recovered
            if row and row.pile:
                pick = (_location(plan, row), row.lot or "", row.bale or "", row.pile.code, row.pile.origin)
            picks[pick].append(place_name(index, opener_rows))
        walk = sorted(picks, key=lambda pick: (pick is recovered, [walking_order(part) for part in pick]))
        mix = [placing.blend.plant, placing.blend.name, placing.mix]
        rows += [[*mix, *pick, len(picks[pick]), ", ".join(picks[pick])] for pick in walk]
    columns = [_("Plant"), _("Blend"), _("Mix"), _("Location"), _("Lot"), _("Bale"), _("Code"), _("Origin")]
    return Listing(_("Pick list"), [*columns, _("Bales"), _("Place at the opener")], rows)


def source_of(row: ListRow | None) -> str:
    """Where the driver goes for it: its lot or, without one, its pile."""
    if row and row.pile:
        return row.lot or " ".join(filter(None, (row.pile.code, as_written(row, "origin"))))
    return code_of(None)


def last_digits(bales: Iterable[ListRow], stock: BaleList) -> int:
    """The fewest that tell each of these bales from the others of its lot."""
    lots = {row.lot for row in bales if row.bale}
    names = {(row.lot, row.bale) for row in (*stock, *bales) if row.bale and row.lot in lots}
    return next(
        n
        for n in itertools.count(_FEWEST_DIGITS)
        if len({(lot, bale[-n:]) for lot, bale in names}) == len(names)
    )


def ending(bale: str, digits: int, longest: int) -> str:
    return bale if len(bale) <= max(longest, digits + 1) else f"…{bale[-digits:]}"


def fetch_listing(plan: Plan) -> Listing:
    """The whole application in walking order, so that each lot is visited once."""
    stops: dict[tuple[bool, str, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    growers, digits = defaultdict(set), last_digits(plan.bales_taken, plan.application.bale_list)
    for placing in every_mix(plan):
        for row in placing.places:
            stop = row is None, _location(plan, row) if row else "", source_of(row)
            stops[stop][f"{placing.blend.name} {placing.mix}"].append((row and row.bale) or "")
            growers[stop].add(as_written(row, "origin") if row and row.lot else "")

    def of_mix(bales: list[str]) -> str:
        unnamed = [n_bales(bales.count(""))] if "" in bales else []
        named = (
            ending(bale, digits, _LONGEST_WHOLE) for bale in sorted(filter(None, bales), key=walking_order)
        )
        return ", ".join(map(str, [*named, *unnamed]))

    rows: list[list[object]] = [
        [
            *(*stop[1:], ", ".join(sorted(growers[stop] - {""})), sum(map(len, stops[stop].values()))),
            ("\n" if any(map(any, stops[stop].values())) else " · ").join(
                f"{mix}: {of_mix(bales)}" for mix, bales in stops[stop].items()
            ),
        ]
        for stop in sorted(stops, key=lambda stop: (stop[0], *map(walking_order, stop[1:])))
    ]
    columns = [_("Location"), _("Lot or pile"), _("Grower"), _("Bales"), _("For which mix")]
    return Listing(_("Pick list"), columns, rows).without()


def pick_listing(plan: Plan, opener_rows: int = 2) -> Listing:
    """Where the mixes of each blend are alike, one row for a pile serves them all."""
    if plan.laydowns:
        return mix_pick_listing(plan, every_mix(plan), opener_rows).without()
    listing = mix_pick_listing(plan, placings(plan), opener_rows)
    rows = []
    for plant, blend, _mix, location, _lot, _bale, code, origin, bales, places in listing.rows:
        mixes = plan.application.orders[blend]
        rows.append([plant, blend, location, code, origin, bales, mixes, bales * mixes, places])
    columns = [_("Plant"), _("Blend"), _("Location"), _("Code"), _("Origin")]
    counts = [_("Bales per mix"), _("Mixes"), _("Bales in all")]
    return Listing(listing.title, [*columns, *counts, _("Place at the opener")], rows)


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


def issued_listing(plan: Plan, stamp: Stamp) -> Listing:
    """A row for each bale of cotton that leaves the stock. Only the readings, which come last, vary by mill."""
    application, taken = plan.application, BaleList(row for row in plan.bales_taken if not row.unlisted)
    targeted = [reading for blend in application.ordered for reading in blend.targets]
    readings = [reading for reading in dict.fromkeys([*READINGS, *targeted]) if reading in taken.readings]
    standing = stamp.standing
    rows = [
        [
            *(application.number, stamp.date, placing.blend.plant, placing.blend.name, placing.mix),
            place_name(index, stamp.opener_rows) if stamp.opener_rows > 1 else index + 1,
            *(row.bale, row.lot, row.pile.code, row.pile.origin, _location(plan, row)),
            *(row.weight, price_of(row, application.prices) or None, standing, stamp.revision),
            # An unlisted bale's micronaire is only its class's midpoint.
            *(None if row.unlisted else row.value(reading) for reading in readings),
        ]
        for placing in every_mix(plan)
        for index, row in enumerate(placing.places)
        if row and row.pile
    ]
    columns: list[Heading | str] = [
        *(_("Application"), _("Date"), _("Plant"), _("Blend"), _("Mix"), _("Place")),
        *(_("Bale"), _("Lot"), _("Code"), _("Origin"), _("Location")),
        *(_("Weight (kg)"), Heading(_("Price"), decimals=2), _("Status"), _("Revision")),
        *(str(reading_called(reading).title) for reading in readings),
    ]
    return Listing(_("For the ERP"), columns, rows)


def substitutes_listing(substitutes: Sequence[tuple[str, int, int, str, str]], opener_rows: int) -> Listing:
    rows = [
        [blend, mix, place_name(position - 1, opener_rows), out, into]
        for blend, mix, position, out, into in substitutes
    ]
    return Listing(_("Substitutes"), [_("Blend"), _("Mix"), _("Place"), _("Taken out"), _("Put in")], rows)
