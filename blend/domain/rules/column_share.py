"""The share of a crop, a grower, a certificate or any other text column: its bounds, and its step."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from blend.domain.case import EACH_VALUE, Share
from blend.domain.classes import Bales, shares
from blend.domain.measures import MeasuredMix
from blend.domain.readings import Means
from blend.domain.rules.bounds import TOLERANCE, SumBound
from blend.domain.rules.kind import Band, Breach, Brief, Circumstances, Explanation
from blend.domain.rules.measured import MeasuredRule, subject
from blend.domain.rules.share import share_bounds
from blend.domain.rules.wording import move_bound, outward, widened
from blend.domain.targets import shared_columns
from blend.i18n import Text, n_bales

COLUMN_TITLES = {"crop": Text("Crop"), "origin": Text("Origin"), "certificate": Text("Certificate")}


def _part(parts: Mapping[str, float], value: str) -> float:
    return sum(part for other, part in parts.items() if other.casefold() == value.casefold())


def _rule_on(brief: Brief, column: str, value: str) -> Share:
    """A value's own figures come before those for each value."""
    given = {(k, name.casefold()): share for (k, name), share in brief.blend.shares.items()}
    own, general = given.get((column, value.casefold()), Share()), given.get((column, EACH_VALUE), Share())
    rule = replace(general, **{name: figure for name, figure in vars(own).items() if figure is not None})
    if rule.max_pct is not None and (rule.min_pct or 0) > rule.max_pct:  # the general bound gives way
        return replace(rule, min_pct=own.min_pct, max_pct=own.max_pct)
    return rule


def _before(brief: Brief, column: str) -> Mapping[str, float]:
    """The shares in the mix before: as remembered, or else from its piles or its lots. Empty if not known."""
    last, listed = brief.last, brief.application.bale_list
    if column in last.shares:
        return last.shares[column]
    if column == "origin" and last.piles:
        return shares(last.piles, column)
    values = {row.lot: row.text(column) for row in listed if row.lot in last.lots}
    if values.keys() != last.lots.keys():
        return {}
    parts = Counter[str]()
    for lot, bales in last.lots.items():
        parts[values[lot]] += bales
    return {value: 100 * bales / parts.total() for value, bales in parts.items()}


def _columns(brief: Brief) -> list[str]:
    return shared_columns(brief.application, brief.blend) if brief.measured else []


def _bands(brief: Brief) -> Iterator[tuple[str, str, Band, float | None]]:
    """Each column and value with a band on its share and, if that is a step, the share before."""
    for column in _columns(brief):
        before, named = _before(brief, column), [name for k, name in brief.blend.shares if k == column]
        in_stock = brief.application.free_bales.groups(column)[1]
        for value in {name.casefold(): name for name in (*named, *before, *in_stock) if name}.values():
            rule = _rule_on(brief, column, value)
            yield column, value, Band(rule.min_pct or 0, 100 if rule.max_pct is None else rule.max_pct), None
            if before and (step := rule.max_step) is not None:
                was = _part(before, value)
                yield column, value, Band(max(0, was - step), min(100, was + step)), was


class ColumnShare(MeasuredRule):
    """min_pct <= a value's share <= max_pct, and abs(its share - its share in the mix before) <= max_step"""

    def bounds(self, brief: Brief, about: Means) -> Iterator[SumBound]:
        for column, value, band, before in _bands(brief):
            groups, values = brief.application.free_bales.groups(column)
            own = next((n for n, other in enumerate(values) if other.casefold() == value.casefold()), -1)
            yield from share_bounds(column, (groups == own) * 1.0, band, brief.blend.size, before)

    def check_bales(self, brief: Brief, mix: MeasuredMix) -> Iterator[Breach]:
        size = len(mix.bales)
        for column, value, band, before in _bands(brief):
            share = _part(mix.shares.get(column, {}), value)
            (low, high), bales = band.in_bales(size), round(share * size / 100)
            if excess := max(0, low - bales) + max(0, bales - high):
                yield Breach(brief.blend.name, self, column, value, share, *band, excess, mix.number, before)

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        column, value = breach.characteristic, breach.name or ""
        rule = _rule_on(brief, column, value)
        if breach.before is None:
            low, high = widened(rule.min_pct, rule.max_pct, breach, 1)
            rule = replace(rule, min_pct=low, max_pct=high)
        else:
            rule = replace(rule, max_step=max(rule.max_step or 0, _step_needed(breach)))
        others = {
            (k, name): share
            for (k, name), share in brief.blend.shares.items()
            if (k, name.casefold()) != (column, value.casefold())
        }
        return brief.with_blend(shares={**others, (column, value): rule})

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        column, value = breach.characteristic, breach.name or ""
        item = Text("{characteristic} {name}", characteristic=COLUMN_TITLES.get(column, column), name=value)
        said = {"blend": subject(breach), "item": item, "value": breach.value}
        cause = _cause(around, breach, item)
        if breach.before is None:
            what = Text(
                "{blend}: {item} is {value:.1f}% of the mix; its limits are {low}% to {high}%.",
                low=breach.low,
                high=breach.high,
                **said,
            )
            return Explanation(what, cause, move_bound(breach, 1, "%"))
        what = Text(
            "{blend}: {item} moves from {previous:.1f}% to {value:.1f}%; the step is {step} points.",
            previous=breach.before,
            step=_rule_on(around.brief, column, value).max_step,
            **said,
        )
        return Explanation(what, cause, Text("Widen this step to {step} points.", step=_step_needed(breach)))

    def notes(self, brief: Brief, mix: Bales) -> Iterator[Text]:
        stepped = {
            column for (column, _value), rule in brief.blend.shares.items() if rule.max_step is not None
        }
        if unknown := [
            column for column in _columns(brief) if column in stepped and not _before(brief, column)
        ]:
            yield Text(
                "{blend}: the shares of {columns} in the mix before are not known, so their step holds from the second mix on.",
                blend=brief.blend.name,
                columns=[COLUMN_TITLES.get(column, column) for column in unknown],
            )
        if frozen := [
            COLUMN_TITLES.get(column, column)
            for (column, _value), rule in brief.blend.shares.items()
            if column in _columns(brief) and 0 < (rule.max_step or 0) * brief.blend.size < 100 - TOLERANCE
        ]:
            yield Text(
                "{blend}: the step of {columns} lets no bale change, as one bale is {points:.1f} points of the mix.",
                blend=brief.blend.name,
                columns=list(dict.fromkeys(frozen)),
                points=100 / brief.blend.size,
            )


def _step_needed(breach: Breach) -> float:
    return outward(abs(breach.value - (breach.before or 0)), 1, down=False)


def _cause(around: Circumstances, breach: Breach, item: Text) -> Text:
    brief, size = around.brief, around.brief.blend.size
    low, high = Band(breach.low or 0, breach.high or 0).in_bales(size)
    if low > high:
        return Text(
            "In a mix of {size}, no whole number of bales gives a share in that range.", size=n_bales(size)
        )
    free, value = brief.application.free_bales, (breach.name or "").casefold()
    held = sum(
        row.bales for row in free if (row.text(breach.characteristic).casefold() == value) == breach.too_low
    )
    need = (low if breach.too_low else size - high) * brief.mixes_ordered
    if held >= need:
        return around.other_cause
    item = item if breach.too_low else Text("cotton other than {item}", item=item)
    return Text(
        "{blend} needs {need} of {item}; the stock has {stock}.",
        blend=breach.blend,
        need=n_bales(need),
        item=item,
        stock=held,
    )


SHARE = ColumnShare("share", Text("Share"), gives_way="early")
