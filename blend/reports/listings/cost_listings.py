"""What mixes, plans and the stock cost."""

from __future__ import annotations

from blend.domain.bale_list import Laydown, unlisted
from blend.domain.costs import Costing, costing, stock_costing, usual_weight
from blend.domain.plan import Plan
from blend.i18n import _, number
from blend.reports.listings.listing import Heading, Listing


def _mixes(plan: Plan, blend: str) -> tuple[Laydown, ...]:
    """Bale by bale, whether or not the plan names them."""
    scheme, mix = plan.application.scheme, plan.mixes[blend]
    by_pile = tuple(unlisted(pile, 1, scheme) for pile, bales in mix.items() for _bale in range(bales))
    return plan.laydowns.get(blend) or (by_pile,) * plan.application.orders[blend]


def _costing(plan: Plan, *blends: str) -> Costing:
    return costing(plan.application, [row for blend in blends for mix in _mixes(plan, blend) for row in mix])


def _per_kg(costed: Costing) -> Heading:
    return Heading(
        _("Cost per kg (weight assumed)") if costed.unweighed else _("Cost per kg"), decimals=3, is_money=True
    )


def costs_listing(plan: Plan) -> Listing:
    orders, stock = plan.application.orders, stock_costing(plan.application)
    taken = _costing(plan, *plan.mixes)
    rows: list[list[object]] = []
    for name in plan.mixes:
        made = _costing(plan, name)
        rows.append([name, made.cost / orders[name], orders[name], made.cost, made.per_kg])
    left = Costing(stock.cost - taken.cost, stock.kg - taken.kg, 0)
    rows += [
        [_("This application"), None, sum(orders.values()), plan.cost, taken.per_kg],
        [_("The stock left"), None, None, left.cost, left.per_kg],
    ]
    columns: list[Heading | str] = [
        _("Blend"),
        Heading(_("Cost of one mix"), decimals=2, is_money=True),
        _("Mixes"),
        Heading(_("In all"), decimals=2, is_money=True),
        _per_kg(stock),
    ]
    return Listing(_("Cost"), columns, rows if plan.cost is not None else [])


def mix_costs_listing(plan: Plan) -> Listing:
    """Empty unless the bales are named, as a blend's mixes are otherwise alike."""
    rows = [
        [name, number, made.cost, made.kg, made.per_kg]
        for name, laid in plan.laydowns.items()
        for number, made in enumerate((costing(plan.application, bales) for bales in laid), 1)
    ]
    columns: list[Heading | str] = [
        _("Blend"),
        _("Mix"),
        Heading(_("Cost"), decimals=2, is_money=True),
        Heading(_("kg"), decimals=0),
        _per_kg(_costing(plan, *plan.laydowns)),
    ]
    return Listing(_("The cost of each mix"), columns, rows if plan.cost is not None else [])


def worth(value: float, currency: str = "") -> str:
    return _("The free stock is worth {value}.", value=f"{currency} {number(value, 2)}".strip())


def cost_notes(plan: Plan, currency: str = "") -> list[str]:
    """The stock's value, and what had to be assumed."""
    application = plan.application
    stock = stock_costing(application)
    notes = [worth(stock.cost, currency)]
    if unpriced := len(application.stock.keys() - application.prices.keys()):
        notes.append(_("Piles with no price count at the stock's average: {count}.", count=unpriced))
    if stock.unweighed:
        notes.append(
            _(
                "Bales in stock with no weight: {count}. Each is assumed to weigh about {kg:.0f} kg.",
                count=stock.unweighed,
                kg=usual_weight(application),
            )
        )
    return notes
