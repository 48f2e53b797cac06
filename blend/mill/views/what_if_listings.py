"""What-ifs side by side."""

from __future__ import annotations

from collections.abc import Mapping

from blend.i18n import _, shown
from blend.mill.drafts.what_ifs import Tried, WhatIf, changes_in
from blend.mill.state import Mill
from blend.reports.excel.writer import workbook
from blend.reports.listings.listing import Listing
from blend.reports.listings.plan_listings import compared_recipes_listing
from blend.reports.listings.scorecard_listing import scorecard_listing


def what_ifs_listing(mill: Mill, what_ifs: Mapping[str, WhatIf], results: Mapping[str, Tried]) -> Listing:
    """The scorecard, under what each changes and its first trouble. The first is the mill as it is.

    One that takes more or fewer bales is not judged against it: to make nothing would be best of all.
    """
    tallies, (first, base) = (
        {name: each.tally for name, each in results.items()},
        next(iter(what_ifs.items())),
    )
    unlike = [name for name, tally in tallies.items() if tally.bales != tallies[first].bales]
    scores = scorecard_listing(tallies, mill.currency, unjudged=unlike)
    outlooks = [each.outlook for each in results.values()]
    head: list[list[object]] = [
        [
            _("What changes"),
            *("; ".join(map(str, changes_in(mill, what_ifs[name], base))) or "–" for name in results),
        ],
        [
            _("First trouble"),
            *(str(outlook.headline) if outlook.trouble else _("none") for outlook in outlooks),
        ],
    ]
    if unlike:
        taken = (
            _("{bales} · not comparable", bales=tally.bales) if name in unlike else shown(tally.bales, 0)
            for name, tally in tallies.items()
        )
        head.append([_("Bales taken"), *taken])
    return Listing(scores.title, scores.headings, [*head, *scores.rows])


def what_ifs_workbook(listing: Listing, results: Mapping[str, Tried]) -> bytes:
    today = {
        name: each.outlook.plans[0]
        for name, each in results.items()
        if each.outlook.plans[0].status != "no_plan"
    }
    return workbook({listing.title: [listing], _("Mixes"): [compared_recipes_listing(today)]})
