"""A plan in the mill's words: the verdict, and each breach with its cause and remedy."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from blend.domain.audit import Breach, Holding
from blend.domain.classes import CHARACTERISTIC_NAMES, CODED, class_name
from blend.domain.plan import Plan, Shortage
from blend.domain.rules import TOLERANCE, Allowance
from blend.i18n import Text, n_bales, n_mixes


class Explanation(NamedTuple):
    what: Text
    cause: Text
    remedy: Text


class Binding(NamedTuple):
    """A rule that one more bale, or one fewer, would break."""

    blend: str
    holding: Holding
    rule: str
    at_maximum: bool


def verdict(plan: Plan) -> Text:
    if plan.shortage:
        return _shortage(plan, plan.shortage)
    if plan.audit.faults:
        return Text("These mixes cannot be laid.")
    if not plan.application.orders:
        return Text("No mixes are ordered, so there is nothing to plan.")
    count = len(plan.audit.breaches)
    if not count:
        return Text("This plan can be released: every mix is within its limits, step and means.")
    found = Text("1 breach") if count == 1 else Text("{count} breaches", count=count)
    if plan.unavoidable:
        return Text("This plan has {found}. It is proven that no plan breaks the rules less.", found=found)
    if plan.unavoidable is None:
        return Text("This plan has {found}. Look at each before you release it.", found=found)
    return Text("This plan has {found}. No better one was found, but none is ruled out.", found=found)


def _shortage(plan: Plan, shortage: Shortage) -> Text:
    need, stock = plan.application.bales_ordered, sum(plan.application.stock.values())
    cause = Text("The order takes {need} and the stock has {stock}.", need=n_bales(need), stock=stock)
    if shortage.missing > need - stock:
        cause = Text(
            "{totals} All mixes of a blend are alike, so a pile serves it only in multiples of the mixes ordered.",
            totals=cause,
        )
    orders = [f"{count} × {name}" for name, count in shortage.possible_orders.items()]
    return Text(
        "There is no plan: the stock is short by {missing}. {cause} {possible}",
        missing=n_bales(shortage.missing),
        cause=cause,
        possible=Text(
            "It can make {mixes}: {orders}.",
            mixes=n_mixes(sum(shortage.possible_orders.values())),
            orders=orders,
        )
        if orders
        else Text("It cannot make a single mix."),
    )


def explain(plan: Plan, breach: Breach) -> Explanation:
    return _explain_mean(plan, breach) if breach.rule == "mean" else _explain_share(plan, breach)


def _outward(value: float, decimals: int, down: bool) -> float:
    """Rounded so that the figure, typed as it is shown, clears the breach."""
    scaled = value * 10**decimals
    return (math.floor(scaled + TOLERANCE) if down else math.ceil(scaled - TOLERANCE)) / 10**decimals


def _move_bound(breach: Breach, decimals: int, unit: str) -> Text:
    value = _outward(breach.value, decimals, breach.too_low)
    if breach.too_low:
        return Text("Lower the minimum to {value}{unit}.", value=value, unit=unit)
    return Text("Raise the maximum to {value}{unit}.", value=value, unit=unit)


def _other_cause(plan: Plan) -> Text:
    if plan.unavoidable is None:
        return Text("These mixes were not chosen to keep this rule. The Best method keeps it if it can.")
    return Text("With this stock, keeping this rule would break another as much or more.")


def _explain_mean(plan: Plan, breach: Breach) -> Explanation:
    application, k = plan.application, breach.characteristic
    bound = (breach.low if breach.too_low else breach.high) or 0.0
    what = Text(
        "{blend}: {characteristic} averages {value:.3f}, beyond the limit of {bound}.",
        blend=breach.blend,
        characteristic=CHARACTERISTIC_NAMES[k],
        value=breach.value,
        bound=bound,
    )
    size, mixes = application.blends[breach.blend].size, application.orders[breach.blend]
    values = sorted(
        (
            application.scheme.midpoints[k][pile.of(k)]
            for pile, count in application.stock.items()
            for _bale in range(min(size, count // mixes))
        ),
        reverse=breach.too_low,
    )[:size]
    reach = sum(values) / max(1, len(values))
    cause = _other_cause(plan)
    if reach < bound if breach.too_low else reach > bound:
        cause = Text("The most suitable bales in stock average only {reach:.3f}.", reach=reach)
    return Explanation(what, cause, _move_bound(breach, 2, ""))


def _allowance(plan: Plan, blend: str, breach: Breach) -> Allowance | None:
    rules = (holding.allowance for holding in plan.audit.mixes[blend].holdings)
    return next((rule for rule in rules if rule[:2] == (breach.characteristic, breach.name)), None)


def _explain_share(plan: Plan, breach: Breach) -> Explanation:
    allowance = _allowance(plan, breach.blend, breach)
    assert allowance is not None
    item = class_name(allowance.characteristic, allowance.name)
    if breach.rule == "step":
        previous = allowance.previous or 0.0
        what = Text(
            "{blend}: {item} moves from {previous:.1f}% to {value:.1f}%; the step is {step} points.",
            blend=breach.blend,
            item=item,
            previous=previous,
            value=breach.value,
            step=allowance.step,
        )
        step = _outward(abs(breach.value - previous), 1, down=False)
        remedy = Text("Widen this step to {step} points.", step=step)
    else:
        what = Text(
            "{blend}: {item} is {value:.1f}% of the mix; its limits are {low}% to {high}%.",
            blend=breach.blend,
            item=item,
            value=breach.value,
            low=breach.low,
            high=breach.high,
        )
        remedy = _move_bound(breach, 1, "%")
    return Explanation(what, _share_cause(plan, breach, allowance, item), remedy)


def _share_cause(plan: Plan, breach: Breach, allowance: Allowance, item: Text) -> Text:
    size = plan.application.blends[breach.blend].size
    low, high = allowance.bands[breach.rule].in_bales(size)
    if low > high:
        return Text(
            "In a mix of {size}, no whole number of bales gives a share in that range.", size=n_bales(size)
        )
    least, most = allowance.limit.in_bales(size)
    if breach.rule == "step" and (high < least or low > most):
        return Text("The previous mix is more than one step away from the release limits, which come first.")
    if breach.too_low:
        return _scarcity(plan, breach, low, item) or _rivalry(plan, breach, item) or _other_cause(plan)
    others = Text("classes other than {item}", item=item)
    return _scarcity(plan, breach, size - high, others) or _other_cause(plan)


def _scarcity(plan: Plan, breach: Breach, need: int, item: Text) -> Text | None:
    """Too little of the class or, for a maximum, of all the others."""
    mixes = plan.application.orders[breach.blend]
    piles = [
        count
        for pile, count in plan.application.stock.items()
        if (pile.of(breach.characteristic) == breach.name) == breach.too_low
    ]
    possible = next((n for n in range(mixes, 0, -1) if sum(count // n for count in piles) >= need), 0)
    if possible == mixes:
        return None
    return Text(
        "{blend} needs at least {need} of {item} a mix, {total} in all; the stock has {stock}, which is enough for {possible} alike.",
        blend=breach.blend,
        need=n_bales(need),
        item=item,
        total=need * mixes,
        stock=sum(piles),
        possible=n_mixes(possible),
    )


def _rivalry(plan: Plan, breach: Breach, item: Text) -> Text | None:
    application = plan.application
    needs = {
        name: application.orders[name]
        * max(band.in_bales(application.blends[name].size)[0] for band in allowance.bands.values())
        for name in plan.audit.mixes
        if (allowance := _allowance(plan, name, breach))
    }
    stock = sum(n for pile, n in application.stock.items() if pile.of(breach.characteristic) == breach.name)
    if sum(needs.values()) <= stock:
        return None
    return Text(
        "Together, {blends} need {need} of {item}; the stock has {stock}.",
        blends=[name for name, need in needs.items() if need],
        need=n_bales(sum(needs.values())),
        item=item,
        stock=stock,
    )


def bindings(plan: Plan) -> Iterator[Binding]:
    in_stock = {(k, name) for pile in plan.application.stock for k, name in pile._asdict().items()}
    for name, mix in plan.audit.mixes.items():
        size = plan.application.blends[name].size
        for holding in mix.holdings:
            for rule, band in holding.allowance.bands.items():
                low, high = band.in_bales(size)
                if low <= high and holding.bales == low > 0:
                    yield Binding(name, holding, rule, at_maximum=False)
                elif low <= high == holding.bales < size and holding.allowance[:2] in in_stock:
                    yield Binding(name, holding, rule, at_maximum=True)


def notes(plan: Plan) -> list[Text]:
    """All that a reader should know besides the verdict and the breaches."""
    faults = () if plan.shortage else plan.audit.faults
    return [*faults, *plan.notices, *_frozen_steps(plan), *plan.audit.warnings]


def _frozen_steps(plan: Plan) -> Iterator[Text]:
    for name, mix in plan.audit.mixes.items():
        one_bale = 100 / plan.application.blends[name].size
        rules = [holding.allowance for holding in mix.holdings if holding.allowance.step_band]
        frozen = {rule.characteristic for rule in rules if (rule.step or 0) < one_bale - TOLERANCE}
        if frozen:
            yield Text(
                "{blend}: the step is too small to let even one bale change ({characteristics}). One bale is {points} points of this mix.",
                blend=name,
                characteristics=[CHARACTERISTIC_NAMES[k] for k in (*CODED, "origin") if k in frozen],
                points=_outward(one_bale, 1, down=False),
            )
