"""How a mill stores and fetches its cotton, which decides how it is planned."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from blend.domain.case import Blend
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.mill.commands.desk import Command, Desk
from blend.mill.drafts.draft import change_all_drafts
from blend.mill.state import Mill


class Way(NamedTuple):
    plan_by: str
    pick_by: str
    title: Text
    consequence: Text

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, plan_by=self.plan_by, pick_by=self.pick_by)


WAYS = {
    "front": Way(
        "lot",
        "front",
        Text("By lot. The driver can take named bales from a lot's front"),
        Text("The paper gives bale numbers, with only a few bales to move aside."),
    ),
    "lot": Way(
        "lot",
        "lot",
        Text("By lot. The driver takes any bale of the lot"),
        Text("The paper gives lots and counts, and the means come with a margin."),
    ),
    "bale": Way(
        "lot",
        "bale",
        Text("By lot. The driver can fetch any named bale"),
        Text("The paper gives bale numbers, from anywhere in a few lots."),
    ),
    "pile": Way(
        "pile",
        "bale",
        Text("Each bale is stacked by its class"),
        Text("Recipes are of piles, and draw on many lots."),
    ),
}


def way_of(settings: Settings) -> str:
    return settings.pick_by if settings.by_lot else "pile"


def has_lots(mill: Mill) -> bool:
    return any(row.lot for row in mill.rows)


def is_to_be_asked(mill: Mill) -> bool:
    return mill.is_set_up and not (mill.warehouse_known or mill.settings.by_lot) and has_lots(mill)


def suggested_way(mill: Mill) -> str:
    named = mill.settings.pick_by != "lot" and any(row.bale and row.lot for row in mill.rows)
    return "front" if named else "lot"


def suggested_cap(blend: Blend) -> int:
    """Mills use 12 to 20 lots, and more in a larger mix. It leaves two to spare under a cap on one lot."""
    most_of_one = max(1, math.floor(blend.size * (blend.max_lot_pct or 100) / 100))
    return min(
        blend.size, max(round(2 * math.sqrt(blend.size) - 0.5), math.ceil(blend.size / most_of_one) + 2)
    )


def set_warehouse(desk: Desk, answer: str) -> Mill:
    """By lot, a blend with no cap on its lots gets the suggested one. Everybody's drafts follow."""
    mill, way = desk.mill, WAYS[answer]
    blends = {
        name: replace(blend, max_lots=blend.max_lots or suggested_cap(blend))
        if way.plan_by == "lot"
        else blend
        for name, blend in mill.blends.items()
    }
    changed = replace(mill, blends=blends, settings=way.applied_to(mill.settings), warehouse_known=True)
    saved = desk.save(changed, Command.WAREHOUSE)
    change_all_drafts(
        desk.ledger, lambda draft: replace(draft, settings=draft.settings and way.applied_to(draft.settings))
    )
    return saved
