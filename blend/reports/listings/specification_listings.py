"""What a change to a blend's specification comes to."""

from __future__ import annotations

from blend.domain.case import Blend
from blend.domain.classes import AVERAGED, class_name
from blend.i18n import _
from blend.reports.listings.listing import Listing
from blend.tables.case_format import BLENDS, LIMITS
from blend.tables.records import field_values


def _figures(blend: Blend, items: list[tuple[str, str]]) -> dict[tuple[str, str], float | None]:
    figures: dict[str, float | None] = {
        name: value
        for name, value in field_values(BLENDS, blend).items()
        if BLENDS.by_name[name].kind != "text"
    }
    for k in AVERAGED:
        figures[f"{k}_min"], figures[f"{k}_max"] = blend.mean_ranges.get(k, (None, None))
    return {("", str(BLENDS.by_name[name].title)): value for name, value in figures.items()} | {
        (str(class_name(*item)), str(LIMITS.by_name[name].title)): value
        for item in items
        for name, value in field_values(LIMITS, blend.limit(*item)).items()
    }


def changes_listing(old: Blend, new: Blend) -> Listing:
    items = list({**new.limits, **old.limits})
    before, after = _figures(old, items), _figures(new, items)
    rows = [[*what, before[what], value] for what, value in after.items() if value != before[what]]
    return Listing(_("Changes"), [_("Class"), _("Column"), _("Now"), _("Proposed")], rows)
