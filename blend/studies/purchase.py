"""What to buy so that the whole horizon keeps its rules."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from blend.domain.case import Application, Expected
from blend.domain.classes import CHARACTERISTICS, CODED, Bales, Pile, added, shares, times
from blend.domain.costs import value
from blend.domain.plan import Plan
from blend.domain.program import Ints, Linear, total
from blend.i18n import Text
from blend.planning.piles.horizon import Horizon
from blend.planning.progress import Progress, part
from blend.planning.solver import Solver
from blend.studies.ideal import ideal_stock
from blend.studies.outlook import Prospect

ROUNDS = 4
AS_GOOD = 1.05  # a later purchase is preferred unless it takes more than this times the bales
# Among the least purchases, each bale costs so much for being an exception, off the wanted shares, or the dearest.
EXCEPTION, UNLIKE, STRANGE, PRICE, CHANGE = 100.0, 1.0, 0.1, 0.05, 0.001
TRIMS, WORTH_TRIMMING = 5, 0.02  # halvings of the last addition, while each could save this part
NODES = 20
MOST_WHOLE = 200  # variables, past which a whole horizon is solved with split bales


@dataclass(frozen=True)
class Purchase:
    """With these arrivals the outlook was run again, and had no trouble."""

    arrivals: Mapping[int, Bales]  # by the application before which they must come
    least: float  # no purchase has fewer bales
    prices: Mapping[Pile, float]
    ranges: Mapping[str, tuple[float, float]] = field(
        default_factory=dict
    )  # of lot averages, if simulated lots were run
    means: Mapping[str, float] = field(default_factory=dict)  # of all those lots' bales

    @property
    def bales(self) -> Bales:
        return added(*self.arrivals.values())

    @property
    def cost(self) -> float | None:
        return value(self.bales, self.prices) if self.prices else None


class _Incurable(Exception):
    pass


def _candidates(today: Application, coming: Sequence[Expected]) -> list[Pile]:
    """The piles that the mill knows, and a likeness of its largest for each class that a limit needs and none has."""
    known = added(
        today.stock,
        today.blocked,
        *today.previous.values(),
        *({pile: abs(n) for pile, n in expected.movements.items()} for expected in coming),
    )
    plain = Pile._make(
        [
            *(
                next((c.name for c in today.scheme.of(k) if not c.exception), today.scheme.of(k)[0].name)
                for k in CODED
            ),
            "-",
        ]
    )
    usual = max(known, key=known.__getitem__, default=plain)
    piles = [*known, usual]
    for blend in today.blends.values():
        suited = usual
        for k in CHARACTERISTICS:
            if blend.limit(k, usual.of(k)).max_pct < 100:
                names = [*blend.listed(k), *today.scheme.ranks[k], usual.of(k)]
                suited = suited._replace(**{k: max(names, key=lambda name: blend.limit(k, name).max_pct)})
        wanted = [
            item for item, limit in blend.limits.items() if limit.max_pct and item[1] in blend.listed(item[0])
        ]
        wanted += [(k, name) for k in blend.mean_ranges for name in today.scheme.midpoints[k]]
        allowed = [pile for pile in known if all(blend.limit(k, pile.of(k)).max_pct for k in CHARACTERISTICS)]
        piles += [
            suited._replace(**{k: name})
            for k, name in wanted
            if not any(pile.of(k) == name for pile in allowed)
        ]
    return list(dict.fromkeys(piles))


class _Buyer:
    def __init__(self, prospect: Prospect, progress: Progress) -> None:
        self.settings, self.solver = prospect.settings, Solver.of(prospect.settings, progress)
        today = prospect.today
        self.piles = _candidates(today, prospect.coming)
        self.scheme = today.scheme
        usual = {pile: bales for pile, bales in today.stock.items() if not today.scheme.is_exception(pile)}
        self.like = {k: shares(usual, k) for k in CHARACTERISTICS}
        for ideal in (ideals := ideal_stock(prospect)):
            same = sum(other.ideal for other in ideals if other.characteristic == ideal.characteristic)
            self.like[ideal.characteristic] = {
                **self.like[ideal.characteristic],
                ideal.name: 100 * ideal.ideal / same,
            }
        self.known = {*today.stock, *(pile for mix in today.previous.values() for pile in mix)}
        dearest = max(today.prices.values(), default=0)
        self.prices = {pile: today.prices.get(pile, dearest) for pile in self.piles} if dearest else {}

    def _oddness(self, horizon: Horizon, bought: Ints, bales: float) -> Linear:
        """How unlike the wanted cotton a purchase of so many bales is."""
        dearest = max(self.prices.values(), default=1.0)
        costs = total(
            bought,
            [
                EXCEPTION * self.scheme.is_exception(pile)
                + STRANGE * (pile not in self.known)
                + PRICE * self.prices.get(pile, 0) / dearest
                for pile in horizon.piles
            ],
        )
        for k, wanted in self.like.items():
            for name in dict.fromkeys(pile.of(k) for pile in horizon.piles):
                own = total(bought[[pile.of(k) == name for pile in horizon.piles]])
                costs[horizon.program.distance(own, bales * wanted.get(name, 0) / 100)] = UNLIKE
        return costs | dict.fromkeys(horizon.changes, CHANGE)

    def least(
        self, today: Application, coming: Sequence[Expected], exact: bool
    ) -> tuple[dict[Pile, int], float]:
        """The fewest bales to buy before `today`, and a bound. Of equal purchases, the least odd."""
        horizon = Horizon(today, self.settings, coming, self.piles)
        whole = exact or len(horizon.piles) * sum(len(expected.orders) for expected in coming) <= MOST_WHOLE
        bought = horizon.buy(whole)
        for expected in coming:
            horizon.then(expected, whole=whole, pooled=not whole)
        count = total(bought)
        fewest = self.solver.solve(horizon.program, count, nodes=NODES)
        if fewest.values is None and not fewest.proven:
            fewest = self.solver.solve(horizon.program, count, nodes=100 * NODES)
        if fewest.values is None:
            raise _Incurable
        values = fewest.values[bought]
        if (bales := fewest.of(count)) > 1e-3:
            horizon.program.require(count, high=bales + 1e-4)
            best = self.solver.solve(horizon.program, self._oddness(horizon, bought, bales), nodes=NODES)
            values = values if best.values is None else best.values[bought]
        rounded = {pile: math.ceil(each - 1e-3) for pile, each in zip(horizon.piles, values, strict=True)}
        return added(rounded), max(0.0, fewest.bound)

    def top_ups(self, prospect: Prospect, progress: Progress, *, tried: bool) -> dict[int, Bales]:
        """Runs the outlook, buying just enough before each application that is in trouble.

        Unless `tried`, the last application is not planned again with its top-up: no other starts from that
        plan, and one with not a bale to spare is the slowest of all.
        """
        top_ups: dict[int, Bales] = {}
        last = prospect.today.number + len(prospect.coming) - 1

        def mend(plan: Plan, planner: Callable[[Application], Plan]) -> Plan:
            application = plan.application
            least = self.least(application, [Expected(application.orders)], exact=True)[0]
            if least and application.number == last and not tried:
                top_ups[last] = least
                return plan
            # With not a bale to spare, the planner may miss the one plan that there is.
            for spare in (0, 1, 4):
                room = dict.fromkeys(least or plan.audit.taken, spare * max(application.orders.values()))
                bought = top_ups[application.number] = added(least, room)
                if (
                    mended := planner(replace(application, stock=added(application.stock, bought)))
                ).status == "ok":
                    return mended
            raise _Incurable

        held = prospect.today.stock
        for plan, expected in zip(prospect.plans(progress, mend), prospect.coming, strict=True):
            if bought := top_ups.get(number := plan.application.number):
                # A withdrawal that would have left the pile empty takes these bales first.
                top_ups[number] = added(
                    bought,
                    added({pile: -expected.movements.get(pile, 0) - held.get(pile, 0) for pile in bought}),
                )
            held = plan.closing_stock
        return top_ups


def _trimmed(
    prospect: Prospect, too_little: dict[Pile, int], enough: dict[Pile, int], progress: Progress
) -> dict[Pile, int]:
    for turn in range(TRIMS):
        between = {pile: (bales + too_little.get(pile, 0) + 1) // 2 for pile, bales in enough.items()}
        if sum(between.values()) > (1 - WORTH_TRIMMING) * sum(enough.values()):
            break
        if prospect.with_arrivals(0, between).holds(
            part(progress, turn, TRIMS, Text("Working out what to buy"))
        ):
            enough = between
        else:
            too_little = between
    return enough


def _with(prospect: Prospect, arrivals: Mapping[int, Bales]) -> Prospect:
    for number, bales in arrivals.items():
        prospect = prospect.with_arrivals(number - prospect.today.number, bales)
    return prospect


def _count(arrivals: Mapping[int, Bales]) -> int:
    return sum(added(*arrivals.values()).values())


def _in_one_go(
    buyer: _Buyer, prospect: Prospect, at_least: dict[Pile, int], progress: Progress
) -> dict[int, Bales]:
    """The least purchase assumes that every plan foresees the whole horizon, and real plans do not.

    So the outlook is run with it, and whatever it still lacks is added, until it lacks nothing. It then comes as late as will do.
    """
    doing, first = Text("Working out what to buy"), prospect.today.number
    too_little = now = at_least
    for turn in range(1, ROUNDS + 1):
        if not (
            more := buyer.top_ups(
                prospect.with_arrivals(0, now), part(progress, turn - 1, ROUNDS + 1, doing), tried=False
            )
        ):
            closing = part(progress, ROUNDS, ROUNDS + 1, doing)
            now = _trimmed(prospect, too_little, now, closing)
            later = range(len(prospect.coming) - 1, 0, -1)
            return {
                first + next((at for at in later if prospect.with_arrivals(at, now).holds(closing)), 0): now
            }
        too_little, now = (
            now,
            added(now, times(added(*more.values()), turn)),
        )  # ever more, as a bare minimum may never settle
    return {}


def advise(prospect: Prospect, progress: Progress) -> Purchase | None:
    """By class. None if no purchase was found that clears the trouble."""
    prospect, doing = prospect.by_class(), Text("Working out what to buy")
    buyer, found = _Buyer(prospect, part(progress, 0, 3, doing)), []
    try:
        at_least, least = buyer.least(prospect.today, prospect.coming, exact=False)
    except _Incurable:
        return None
    with suppress(_Incurable):
        as_needed = buyer.top_ups(prospect, report := part(progress, 1, 3, doing), tried=True)
        found += [as_needed] if _with(prospect, as_needed).holds(report) else []
    if not found or _count(found[0]) > AS_GOOD * least:
        with suppress(_Incurable):
            found.append(_in_one_go(buyer, prospect, at_least, part(progress, 2, 3, doing)))
    found = [arrivals for arrivals in found if _count(arrivals)]
    best = next((each for each in found if _count(each) <= AS_GOOD * min(map(_count, found))), None)
    return Purchase(best, least, buyer.prices) if best else None
