"""A plan's tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from blend.domain.bale_list import piles_of
from blend.domain.classes import AVERAGED, CHARACTERISTIC_NAMES, Bales, class_name
from blend.domain.explain import bindings, explain
from blend.domain.holdings import Holding
from blend.domain.plan import Plan, lot_of
from blend.domain.scores import weights
from blend.i18n import _
from blend.planning.bales.floor import by_mix
from blend.reports.listings.listing import Heading, Listing
from blend.reports.listings.lot_listings import recipes_listing


def mixes_listing(plan: Plan) -> Listing:
    """By lot, a blend's mixes may differ, so a pile has a row for each count that they take of it."""
    rows = []
    for name, mix in plan.mixes.items():
        each = (
            map(piles_of, plan.laydowns[name])
            if plan.by_lot and name in plan.laydowns
            else [mix] * plan.application.orders[name]
        )
        for (pile, bales), mixes in Counter(item for piles in each for item in piles.items()).items():
            rows.append([name, pile.code, pile.origin, bales, mixes, bales * mixes])
    return Listing(
        _("Mixes"),
        [_("Blend"), _("Code"), _("Origin"), _("Bales per mix"), _("Mixes"), _("Bales in all")],
        rows,
    )


def recipe_listing(plan: Plan) -> Listing:
    return recipes_listing(plan) if plan.by_lot and plan.laydowns else _piles_listing(plan)


def _piles_listing(plan: Plan) -> Listing:
    """A row for each pile used and a column for each blend, as the quality team writes it."""
    application, taken, closing = plan.application, plan.audit.taken, plan.closing_stock
    columns: list[Bales] = [*plan.mixes.values(), taken, application.stock, closing]
    rows: list[list[object]] = [
        [pile.code, pile.origin, *(bales.get(pile) for bales in columns[:-1]), closing.get(pile, 0)]
        for pile in application.scheme.piles_in_order(taken)
    ]
    rows.insert(0, [_("Total"), "", *(sum(bales.values()) for bales in columns)])
    blends = [f"{name} (×{application.orders[name]})" for name in plan.mixes]
    return Listing(
        _("Bales in one mix, by pile"),
        [_("Code"), _("Origin"), *blends, _("Bales in all"), _("In stock"), _("Left")],
        rows,
    )


def compared_recipes_listing(plans: Mapping[str, Plan]) -> Listing:
    """The bales that each blend takes of each lot or pile, over all its mixes."""
    by_lot = all(plan.by_lot and plan.laydowns for plan in plans.values())
    taken = [
        Counter(
            (name, lot_of(row) if by_lot or not row.pile else row.pile.label)
            for (name, _mix), bales in by_mix(plan).items()
            for row in bales
        )
        for plan in plans.values()
    ]
    rows: list[list[object]] = [
        [*cell, *(each[cell] for each in taken)] for cell in sorted(set().union(*taken))
    ]
    return Listing(_("Bales taken"), [_("Blend"), _("Lot") if by_lot else _("Pile"), *plans], rows)


def breaches_listing(plan: Plan) -> Listing:
    rows = [[str(breach.rule.title), *map(str, explain(plan, breach))] for breach in plan.audit.breaches]
    return Listing(
        _("Breaches"), [_("Rule"), _("Breach"), _("Cause"), _("Smallest change that clears it")], rows
    )


def means_listing(plan: Plan) -> Listing:
    rows = []
    for name, mix in plan.audit.mixes.items():
        for k in AVERAGED:
            if any(k in measured.means for measured in mix.measured):
                continue  # its true means stand in the table of readings
            low, high = plan.application.blends[name].mean_ranges.get(k, (None, None))
            before = plan.application.scheme.mean(plan.application.previous.get(name, {}), k)
            broken = any(b.rule.name == "mean" and b.characteristic == k for b in mix.breaches)
            rows.append([name, str(CHARACTERISTIC_NAMES[k]), before, mix.means[k], low, high, _state(broken)])
    columns: list[Heading | str] = [
        _("Blend"),
        _("Mean of"),
        Heading(_("Previous mix"), decimals=2),
        Heading(_("New mix"), decimals=2),
        Heading(_("Minimum"), decimals=2),
        Heading(_("Maximum"), decimals=2),
        _("Audit"),
    ]
    return Listing(_("Means against their ranges"), columns, rows)


def _state(broken: bool) -> str:
    return _("✗ breach") if broken else _("✓ within")


def holding_columns() -> list[Heading | str]:
    shares = [
        _("Previous %"),
        _("New %"),
        _("Minimum %"),
        _("Maximum %"),
        _("Step from %"),
        _("Step to %"),
    ]
    return [_("Bales per mix"), *(Heading(title, decimals=1) for title in shares)]


def holding_row(holding: Holding) -> list[float | None]:
    rule = holding.allowance
    return [holding.bales, rule.previous, holding.share, *rule.limit, *(rule.step_band or (None, None))]


def shares_listing(plan: Plan) -> Listing:
    rows = []
    for name, mix in plan.audit.mixes.items():
        broken = {(breach.characteristic, breach.name) for breach in mix.breaches}
        for holding in mix.holdings:
            item = holding.allowance.item
            if holding.bales or holding.allowance.previous or item in broken:
                rows.append([name, str(class_name(*item)), *holding_row(holding), _state(item in broken)])
    columns = [_("Blend"), _("Class"), *holding_columns(), _("Audit")]
    return Listing(_("Shares"), columns, rows)


def bindings_listing(plan: Plan) -> Listing:
    rows = [
        [
            binding.blend,
            str(class_name(*binding.holding.allowance.item)),
            str(binding.rule.title),
            _("No bale more") if binding.at_maximum else _("No bale fewer"),
            binding.holding.bales,
            binding.holding.share,
            binding.holding.allowance.bands[binding.rule][binding.at_maximum],
        ]
        for binding in bindings(plan)
    ]
    columns: list[Heading | str] = [
        _("Blend"),
        _("Class"),
        _("Rule"),
        _("It allows"),
        _("Bales per mix"),
        Heading(_("New %"), decimals=1),
        Heading(_("Limit %"), decimals=1),
    ]
    return Listing(_("Limits that bind"), columns, rows)


def drift_listing(plan: Plan) -> Listing:
    weight = weights(plan.application.stock, plan.settings)
    rows = [
        [str(CHARACTERISTIC_NAMES[k]), weight[k], drift]
        for k, drift in plan.audit.drift_by_characteristic.items()
    ]
    return Listing(
        _("Drift by characteristic"),
        [_("Characteristic"), Heading(_("Weight per bale"), decimals=3), Heading(_("Drift"), decimals=2)],
        rows,
    )


def scores(plan: Plan) -> dict[str, float | None]:
    audit = plan.audit
    return {
        _("Bales taken"): sum(audit.taken.values()),
        _("Drift"): audit.drift,
        _("Mix change (%)"): audit.mix_change,
        _("Largest step (points)"): audit.largest_step,
        _("Lots to visit"): audit.lots_visited,
        _("Changeover (%)"): audit.changeover_pct,
        _("Breaches"): len(audit.breaches),
        _("Cost"): plan.cost,
        _("Drift and unsteadiness"): None if plan.by_lot else audit.objective,
        _("The least possible"): None if plan.by_lot else plan.bound,
        # With another method, the bound is too loose to tell.
        _("Above the least possible (%)"): plan.gap_pct if plan.settings.method == "exact" else None,
    }


def scores_listing(plan: Plan) -> Listing:
    rows = [[name, round(score, 3)] for name, score in scores(plan).items() if score is not None]
    return Listing(_("Scores"), [_("Score"), _("Value")], rows)
