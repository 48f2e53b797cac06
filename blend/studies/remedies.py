"""Ways out of the outlook's trouble, each with the size that clears the whole horizon."""

from __future__ import annotations

import bisect
import itertools
import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from blend.domain.case import Blend, Limit
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.progress import Progress, part
from blend.studies.outlook import Outlook, Prospect
from blend.studies.purchase import Purchase, advise
from blend.studies.request import request

STEPS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30, 40, 50, 100)  # points, for steps and limits alike
# Beyond the fewest that the stock's size allows.
_MORE_MIXES = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256)
KINDS = 4


@dataclass(frozen=True)
class Remedies:
    """None where a remedy does not clear the trouble at any size."""

    step: int | None
    limits: int | None  # points outward
    fewer_mixes: Mapping[str, int] | None  # over the horizon, by blend
    purchase: Purchase | None
    on_readings: bool = False  # then the purchase alone does not cover the targets
    settled: int = KINDS  # while the search goes on, only so many of the fields above are worked out


def with_limits(prospect: Prospect, change: Callable[[Limit], Limit], only: str | None = None) -> Prospect:
    def changed(blend: Blend) -> Blend:
        return replace(blend, limits={item: change(limit) for item, limit in blend.limits.items()})

    blends = {
        name: changed(blend) if only in (None, name) else blend
        for name, blend in prospect.today.blends.items()
    }
    return replace(prospect, today=replace(prospect.today, blends=blends))


def _wider_steps(settings: Settings, step: float) -> Settings:
    return replace(
        settings,
        max_step=settings.max_step if settings.general_step is None else max(settings.max_step, step),
        step_by_characteristic={k: max(given, step) for k, given in settings.step_by_characteristic.items()},
        step_by_blend={name: max(given, step) for name, given in settings.step_by_blend.items()},
    )


def with_step(prospect: Prospect, step: int) -> Prospect:
    widened = with_limits(
        prospect,
        lambda limit: (
            limit
            if limit.max_step_pct is None
            else replace(limit, max_step_pct=max(limit.max_step_pct, step))
        ),
    )
    return replace(widened, settings=_wider_steps(prospect.settings, step))


def _widened(prospect: Prospect, points: int) -> Prospect:
    return with_limits(
        prospect,
        lambda limit: replace(
            limit, min_pct=max(0, limit.min_pct - points), max_pct=min(100, limit.max_pct + points)
        ),
    )


def _with_fewer(outlook: Outlook, count: int) -> Prospect:
    """Cuts orders from the first trouble on: first the blends in breach, then the orders that take most bales."""
    prospect = outlook.prospect
    troubled = {breach.blend for plan in outlook.plans for breach in plan.audit.breaches}
    orders = {
        (index, name): mixes
        for index, expected in enumerate(prospect.coming)
        for name, mixes in expected.orders.items()
    }
    for _mix in range(count):
        cuttable = (at for at, mixes in orders.items() if mixes and at[0] >= outlook.clear)
        orders[
            max(
                cuttable,
                key=lambda at: (at[1] in troubled, orders[at] * prospect.today.blends[at[1]].size, at[0]),
            )
        ] -= 1
    coming = (
        replace(
            expected, orders={name: orders[index, name] for name in expected.orders if orders[index, name]}
        )
        for index, expected in enumerate(prospect.coming)
    )
    return replace(prospect, coming=tuple(coming))


def _smallest(
    sizes: Sequence[int], tried: Callable[[int], Prospect], progress: Progress, doing: Text
) -> int | None:
    """Searches by halving, so the size given holds and the one below it does not."""
    turns, turn = 2 + int(math.log2(len(sizes) or 1)), itertools.count()

    def holds(size: int) -> bool:
        prospect = tried(size)
        return not _short_of_bales(prospect) and prospect.holds(part(progress, next(turn), turns, doing))

    if not sizes or not holds(sizes[-1]):
        return None
    return sizes[bisect.bisect_left(sizes, True, hi=len(sizes) - 1, key=holds)]


def _short_of_bales(prospect: Prospect) -> bool:
    left = sum(prospect.today.stock.values())
    for expected in prospect.coming:
        left += sum(bales for bales in expected.movements.values() if bales > 0)
        if (left := left - replace(prospect.today, orders=expected.orders).bales_ordered) < 0:
            return True
    return False


def _totals(prospect: Prospect) -> Counter[str]:
    return sum((Counter(expected.orders) for expected in prospect.coming), Counter[str]())


def _fewer_mixes(outlook: Outlook, progress: Progress) -> Counter[str] | None:
    prospect, fewer = outlook.prospect, partial(_with_fewer, outlook)
    most = sum(sum(expected.orders.values()) for expected in prospect.coming[outlook.clear :])
    least = bisect.bisect_left(range(most), True, lo=1, key=lambda count: not _short_of_bales(fewer(count)))
    sizes = sorted({min(most, least + more) for more in (*_MORE_MIXES, most)})
    count = _smallest(sizes, fewer, progress, Text("Trying fewer mixes"))
    if count is None or count == _totals(prospect).total():  # making nothing at all is no remedy
        return None
    return _totals(prospect) - _totals(fewer(count))


def find_remedies(
    outlook: Outlook, progress: Progress, show: Callable[[Remedies], object] = lambda _so_far: None
) -> Remedies:
    """`show` is given what is known after each remedy. The purchase, by far the slowest, comes last."""
    prospect = outlook.prospect

    def share(index: int) -> Progress:
        return lambda done, doing: progress((index + min(done, 1)) / KINDS, doing)

    step = _smallest(STEPS, partial(with_step, prospect), share(0), Text("Trying wider steps"))
    show(known := Remedies(step, None, None, None, bool(prospect.today.bale_list), settled=1))
    limits = _smallest(STEPS, partial(_widened, prospect), share(1), Text("Trying wider limits"))
    show(known := replace(known, limits=limits, settled=2))
    show(known := replace(known, fewer_mixes=_fewer_mixes(outlook, share(2)), settled=3))
    asked = request(outlook, share(3)) if prospect.today.bale_list else None
    purchase = asked or advise(prospect, share(3))
    show(
        known := replace(known, purchase=purchase, on_readings=known.on_readings and not asked, settled=KINDS)
    )
    return known
