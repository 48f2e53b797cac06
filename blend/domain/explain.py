"""A plan in the mill's words: the verdict, and each breach with its cause and remedy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from blend.domain.holdings import Holding
from blend.domain.measures import MeasuredMix
from blend.domain.plan import Plan, Shortage
from blend.domain.readings import reading_called
from blend.domain.rules import MEASURED_RULES
from blend.domain.rules.kind import Breach, Brief, Circumstances, Explanation, Rule
from blend.domain.targets import unapplied_targets
from blend.i18n import Text, n_bales, n_mixes


class Binding(NamedTuple):
    """A rule that one more bale, or one fewer, would break."""

    blend: str
    holding: Holding
    rule: Rule
    at_maximum: bool


def verdict(plan: Plan) -> Text:
    if plan.shortage:
        return _shortage(plan, plan.shortage)
    if plan.audit.faults:
        return Text("These mixes cannot be laid.")
    if not plan.application.orders:
        return Text("No mixes are ordered, so there is nothing to plan.")
    count = len(plan.audit.breaches)
    if not count and plan.application.bale_list:
        return _within_on_readings(plan)
    if not count:
        return Text("This plan can be released: every mix is within its limits, step and means.")
    counted = Text("1 breach") if count == 1 else Text("{count} breaches", count=count)
    if plan.unavoidable:
        return Text("This plan has {found}. It is proven that no plan breaks the rules less.", found=counted)
    if plan.unavoidable is None:
        return Text("This plan has {found}. Look at each before you release it.", found=counted)
    return Text("This plan has {found}. No better one was found, but none is ruled out.", found=counted)


def _within_on_readings(plan: Plan) -> Text:
    """It claims no more than is known of the bales."""
    if margins := [mix.margins["micronaire"] for mix in plan.audit.measured if "micronaire" in mix.margins]:
        return Text(
            "This plan can be released: every mix is within its limits, steps and targets, on its expected means. As any bale of a lot may be taken, a mix's true micronaire lies within ±{margin:.3f} of that, 19 times in 20.",
            margin=max(margins),
        )
    if any(not row.bale and not row.unlisted and row.count is not None for row in plan.bales_taken):
        return Text(
            "This plan can be released: every mix is within its limits, steps and targets, on lot averages. Nothing is known of single bales."
        )
    return Text(
        "This plan can be released: every mix is within its limits, steps and targets, on its bales' own readings."
    )


def chances(brief: Brief, mix: MeasuredMix) -> dict[str, float]:
    """By reading, in percent: that unnamed bales take a mean past its step. It is no breach."""
    return {
        reading: mix.chance_pct(reading, target.max_step)
        for reading, target in brief.targets.items()
        if target.max_step is not None and reading in mix.before and reading in mix.margins
    }


def _uncertainties(plan: Plan) -> Iterator[Text]:
    """What may go wrong by chance, where any bale of a lot may be taken."""
    for name, audited in plan.audit.mixes.items():
        brief, drawn = plan.audit.briefs[name], [mix for mix in audited.measured if mix.margins]
        risks = [(chance, reading) for mix in drawn for reading, chance in chances(brief, mix).items()]
        if risks and max(risks)[0] >= 1:
            yield Text(
                "{blend}: the bales are not named, so a mix has up to a {chance:.0f}% chance of passing the step of {reading}. Naming them would remove it.",
                blend=name,
                chance=max(risks)[0],
                reading=reading_called(max(risks)[1]).title,
            )
        near = {
            reading_called(reading).title: None
            for mix in drawn
            for reading, target in brief.targets.items()
            for end in (target.min, target.max)
            if end is not None
            and reading in mix.margins
            and abs(mix.means[reading] - end) < mix.margins[reading]
        }
        if near:
            yield Text(
                "{blend}: the mean of {readings} is nearer to the end of its range than its margin, so it may pass it.",
                blend=name,
                readings=list(near),
            )
        if drawn and brief.blend.limits:
            yield Text("{blend}: for its class limits, each lot counts in its commonest class.", blend=name)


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


def _other_cause(plan: Plan) -> Text:
    if plan.unavoidable is None:
        return Text(
            "These mixes were not chosen to keep this rule. The model, with the method Best, keeps it if it can."
        )
    if plan.laydowns and not plan.unavoidable:
        return Text("No choice of bales was found that keeps this rule without breaking another as grave.")
    return Text("With this stock, keeping this rule would break another as much or more.")


def _needs(plan: Plan, breach: Breach) -> dict[str, int]:
    application = plan.application
    return {
        name: application.orders[name]
        * max(band.in_bales(application.blends[name].size)[0] for band in holding.allowance.bands.values())
        for name, mix in plan.audit.mixes.items()
        for holding in mix.holdings
        if holding.allowance.item == (breach.characteristic, breach.name)
    }


def explain(plan: Plan, breach: Breach) -> Explanation:
    around = Circumstances(plan.audit.briefs[breach.blend], _other_cause(plan), _needs(plan, breach))
    said = breach.rule.explain(around, breach)
    if breach.mix and breach.rule not in MEASURED_RULES:
        return said._replace(what=Text("Mix {number:d} of {what}", number=breach.mix, what=said.what))
    return said


def bindings(plan: Plan) -> Iterator[Binding]:
    in_stock = {(k, name) for pile in plan.application.stock for k, name in pile._asdict().items()}
    for name, mix in plan.audit.mixes.items():
        size = plan.application.blends[name].size
        for holding in mix.holdings:
            for rule, band in holding.allowance.bands.items():
                low, high = band.in_bales(size)
                if low <= high and holding.bales == low > 0:
                    yield Binding(name, holding, rule, at_maximum=False)
                elif low <= high == holding.bales < size and holding.allowance.item in in_stock:
                    yield Binding(name, holding, rule, at_maximum=True)


def notes(plan: Plan) -> list[Text]:
    """All that a reader should know besides the verdict and the breaches."""
    faults = () if plan.shortage else plan.audit.faults
    return [
        *faults,
        *unapplied(plan),
        *_unlisted(plan),
        *_uncertainties(plan),
        *plan.notices,
        *plan.audit.warnings,
    ]


def unapplied(plan: Plan) -> list[Text]:
    """The targets that were given and that the verdict does not cover. They belong beside it."""
    return list(unapplied_targets(plan.application, plan.settings))


def _unlisted(plan: Plan) -> Iterator[Text]:
    if plan.application.bale_list and (count := sum(1 for row in plan.bales_taken if row.unlisted)):
        yield Text(
            "The mixes take {count} that the bale list does not name. Each counts at the midpoint of its micronaire class.",
            count=n_bales(count),
        )
