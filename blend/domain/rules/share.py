"""What the rules on a class's share of a mix have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from blend.domain.classes import CHARACTERISTICS, Bales, by_class, class_name, shares
from blend.domain.program import Floats
from blend.domain.readings import Means
from blend.domain.rules.bounds import SumBound
from blend.domain.rules.kind import Band, Breach, Brief, Circumstances, Rule, ShareRow
from blend.i18n import Text, n_bales, n_mixes


class WatchedClass(NamedTuple):
    characteristic: str
    name: str
    previous: float | None  # its share of the previous mix, if there is one


def watched_classes(brief: Brief, mix: Bales | None = None) -> Iterator[WatchedClass]:
    """Each class that is in stock, in the previous mix, in the limits or in `mix`."""
    application, blend = brief.application, brief.blend
    previous = brief.last.piles
    for k in CHARACTERISTICS:
        before = shares(previous, k)
        names = [*application.classes_in_stock[k], *before, *blend.listed(k), *by_class(mix or {}, k)]
        for name in application.scheme.in_order(k, names):
            yield WatchedClass(k, name, before.get(name, 0.0) if previous else None)


def share_bounds(
    subject: str, members: Floats, band: Band, size: int, before: float | None
) -> Iterator[SumBound]:
    """low <= the members in a mix <= high. A step gives the share `before`, with which its band moves."""
    low, high = band.in_bales(size)
    moved = None if before is None else members - before / 100
    if high < size:
        yield SumBound(subject, members - high / size, None if moved is None else -moved, exact=moved is None)
    if low > 0:
        yield SumBound(subject, low / size - members, moved, exact=moved is None)


class ShareRule(Rule):
    """low[c,b] <= n[c,b] / Q[b] <= high[c,b]"""

    is_a_step = False  # does its band follow the mix before?

    @abstractmethod
    def band(self, brief: Brief, watched: WatchedClass) -> Band | None:
        """The shares that the rule allows the class, or None if it leaves the class free."""

    def rows(self, brief: Brief) -> Iterator[ShareRow]:
        for watched in watched_classes(brief):
            if band := self.band(brief, watched):
                yield ShareRow(watched.characteristic, watched.name, band)

    def bounds(self, brief: Brief, about: Means) -> Iterator[SumBound]:
        free = brief.application.free_bales
        for watched in watched_classes(brief):
            if (band := self.band(brief, watched)) and band != Band(0, 100):
                members = free.in_class(watched.characteristic, watched.name)
                before = watched.previous if self.is_a_step else None
                yield from share_bounds(watched.characteristic, members, band, brief.blend.size, before)

    def check(self, brief: Brief, mix: Bales) -> Iterator[Breach]:
        size, counts = sum(mix.values()), {k: by_class(mix, k) for k in CHARACTERISTICS}
        for watched in watched_classes(brief, mix):
            if band := self.band(brief, watched):
                k, name = watched.characteristic, watched.name
                (low, high), bales = band.in_bales(size), counts[k][name]
                if excess := max(0, low - bales) + max(0, bales - high):
                    before = watched.previous if self.is_a_step else None
                    yield Breach(
                        brief.blend.name, self, k, name, 100 * bales / size, *band, excess, None, before
                    )


def item_of(breach: Breach) -> Text:
    return class_name(breach.characteristic, breach.name or "")


def allowed_counts(around: Circumstances, breach: Breach) -> tuple[int, int]:
    return Band(breach.low or 0, breach.high or 0).in_bales(around.brief.blend.size)


def share_cause(around: Circumstances, breach: Breach) -> Text:
    size, item = around.brief.blend.size, item_of(breach)
    low, high = allowed_counts(around, breach)
    if low > high:
        return Text(
            "In a mix of {size}, no whole number of bales gives a share in that range.", size=n_bales(size)
        )
    if breach.too_low:
        return _scarcity(around, breach, low, item) or _rivalry(around, breach, item) or around.other_cause
    others = Text("classes other than {item}", item=item)
    return _scarcity(around, breach, size - high, others) or around.other_cause


def _scarcity(around: Circumstances, breach: Breach, need: int, item: Text) -> Text | None:
    """Says so if there is too little of the class or, for a maximum, of all the others."""
    mixes = around.brief.application.orders[breach.blend]
    piles = [
        count
        for pile, count in around.brief.application.stock.items()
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


def _rivalry(around: Circumstances, breach: Breach, item: Text) -> Text | None:
    stock = by_class(around.brief.application.stock, breach.characteristic)[breach.name or ""]
    if sum(around.needs.values()) <= stock:
        return None
    return Text(
        "Together, {blends} need {need} of {item}; the stock has {stock}.",
        blends=[name for name, need in around.needs.items() if need],
        need=n_bales(sum(around.needs.values())),
        item=item,
        stock=stock,
    )
