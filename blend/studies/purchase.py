"""What to buy so that the whole horizon keeps its rules."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from blend.domain.case import Application, Expected
from blend.domain.classes import CHARACTERISTICS, CODED, Bales, Pile, added, by_class, times
from blend.domain.costs import value
from blend.domain.plan import Plan
from blend.domain.program import total
from blend.i18n import Text
from blend.planning.piles.horizon import Horizon
from blend.planning.progress import Progress, part
from blend.planning.solver import Solver
from blend.studies.outlook import Prospect

ROUNDS = 4
TRIMS, WORTH_TRIMMING = 5, 0.02  # halvings of the last addition, while each could save this part
NODES = 20
MOST_WHOLE = 200  # variables, past which a whole horizon is solved with split bales


@dataclass(frozen=True)
class Purchase:
    """With these arrivals the outlook was run again, and had no trouble."""

    arrivals: Mapping[int, Bales]  # by the application before which they must come
    least: float  # no purchase has fewer bales or, where there are prices, costs less
    prices: Mapping[Pile, float]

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
        self.known = {*today.stock, *(pile for mix in today.previous.values() for pile in mix)}
        dearest = max(today.prices.values(), default=0)
        self.prices = {pile: today.prices.get(pile, dearest) for pile in self.piles} if dearest else {}

    def least(
        self, today: Application, coming: Sequence[Expected], exact: bool
    ) -> tuple[dict[Pile, int], float]:
        """Bales bought before `today`, and a bound. Of equal purchases, the one that changes the mixes least."""
        horizon = Horizon(today, self.settings, coming, self.piles)
        whole = exact or len(horizon.piles) * sum(len(expected.orders) for expected in coming) <= MOST_WHOLE
        bought = horizon.buy(whole)
        for expected in coming:
            horizon.then(expected, whole=whole, pooled=not whole)
        unit = max(self.prices.values(), default=1.0)
        outlay = total(bought, [self.prices.get(pile, unit) / unit for pile in horizon.piles])
        cheapest = self.solver.solve(horizon.program, outlay, nodes=NODES)
        if cheapest.values is None and not cheapest.proven:
            cheapest = self.solver.solve(horizon.program, outlay, nodes=100 * NODES)
        if cheapest.values is None:
            raise _Incurable
        values = cheapest.values[bought]
        if not exact:
            horizon.program.require(outlay, high=cheapest.of(outlay) + 1e-4)
            strange = total(bought, [0.0 if pile in self.known else 0.1 for pile in horizon.piles])
            gentlest = self.solver.solve(
                horizon.program, horizon.changes | strange, cheapest.start(horizon.program), NODES
            )
            values = values if gentlest.values is None else gentlest.values[bought]
        bales = {pile: math.ceil(count - 1e-3) for pile, count in zip(horizon.piles, values, strict=True)}
        return added(bales), max(0.0, cheapest.bound) * unit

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


def advise(prospect: Prospect, progress: Progress) -> Purchase | None:
    """None if no purchase was found that clears the trouble.

    The least purchase assumes that every plan foresees the whole horizon, and real plans do not. So the
    outlook is run with it, and whatever it still lacks is added, until it lacks nothing. Bales that are not
    bought yet have no readings, so all this is by class.
    """
    prospect = prospect.by_class()
    doing = Text("Working out what to buy")
    buyer, first = _Buyer(prospect, part(progress, 0, ROUNDS + 2, doing)), prospect.today.number
    closing = part(progress, ROUNDS + 1, ROUNDS + 2, doing)
    try:
        at_least, least = buyer.least(prospect.today, prospect.coming, exact=False)
        too_little = now = at_least
        for turn in range(1, ROUNDS + 1):
            report = part(progress, turn, ROUNDS + 2, doing)
            more = buyer.top_ups(prospect.with_arrivals(0, now), report, tried=False)
            if not more:
                now = _trimmed(prospect, too_little, now, closing)
                return Purchase({first: now}, least, buyer.prices) if now else None
            # Ever more, as a bare minimum may never settle.
            too_little, now = now, added(now, times(added(*more.values()), turn))
        more = buyer.top_ups(prospect.with_arrivals(0, at_least), closing, tried=True)
    except _Incurable:
        return None
    dated = {**more, first: added(at_least, more.get(first, {}))}
    for number, bales in dated.items():  # bought early, they would be drawn on too soon
        prospect = prospect.with_arrivals(number - first, bales)
    verified = prospect.holds(closing)
    return Purchase(dict(sorted(dated.items())), least, buyer.prices) if verified else None


class Ideal(NamedTuple):
    characteristic: str
    name: str
    bales: int
    ideal: float  # bales, in a stock of the same size


def ideal_stock(prospect: Prospect) -> list[Ideal]:
    """The stock that the demand and the standard shares imply, for each characteristic that has such shares."""
    today, ideals = prospect.today, []
    for k in CHARACTERISTICS:
        wanted: dict[str, float] = defaultdict(float)
        for expected in prospect.coming:
            for blend in replace(today, orders=expected.orders).ordered:
                standard = {name: blend.limit(k, name).spec_std_pct or 0 for name in blend.listed(k)}
                for name, share in standard.items():
                    wanted[name] += (
                        blend.size * expected.orders[blend.name] * share / (sum(standard.values()) or 1)
                    )
        if need := sum(wanted.values()):
            held = by_class(today.stock, k)
            names = today.scheme.in_order(k, [*held, *(name for name in wanted if wanted[name])])
            ideals += [Ideal(k, name, held[name], held.total() * wanted[name] / need) for name in names]
    return ideals
