"""A plan as it lies on the floor: what stands in each place along the opener."""

from __future__ import annotations

from typing import NamedTuple

from blend.domain.bale_list import Laydown, unlisted, with_recovered
from blend.domain.case import Blend
from blend.domain.classes import Pile
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.planning.bales.laydown import order_bales


class Placing(NamedTuple):
    blend: Blend
    mix: int | None  # None stands for all the blend's mixes, which are alike where no bales are named
    bales: Laydown

    @property
    def places(self) -> list[ListRow | None]:
        """None is a bale of recovered fibre."""
        return with_recovered(self.bales, self.blend.recovered_bales)

    @property
    def piles(self) -> list[Pile | None]:
        return [row.pile if row else None for row in self.places]

    @property
    def micronaires(self) -> list[float]:
        """Of the cotton, in order; empty if any is not known."""
        values = [row.value("micronaire") for row in self.bales]
        return [] if None in values else [value or 0 for value in values]


def by_class(plan: Plan, name: str) -> Laydown:
    """A blend's mix in order, where all that is known of its bales is their piles."""
    scheme, mix = plan.application.scheme, plan.mixes[name]
    rows = {pile: unlisted(pile, count, scheme) for pile, count in mix.items()}
    return tuple(rows[pile] for pile in order_bales(mix, scheme))


def placings(plan: Plan) -> list[Placing]:
    """Lists the mixes by plant, and then in the order of the blends."""
    placed = []
    for blend in sorted(plan.application.ordered, key=lambda blend: blend.plant):
        if blend.name in plan.laydowns:
            placed += [
                Placing(blend, number, bales)
                for number, bales in zip(plan.numbers_of(blend.name), plan.laydowns[blend.name], strict=False)
            ]
        elif blend.name in plan.mixes:
            placed.append(Placing(blend, None, by_class(plan, blend.name)))
    return placed


def laid_out(plan: Plan, name: str) -> tuple[Laydown, ...]:
    """Every mix of a blend, place by place, even where only its piles are known."""
    return plan.laydowns.get(name) or (by_class(plan, name),) * plan.application.orders[name]


def by_mix(plan: Plan) -> dict[tuple[str, int], Laydown]:
    """Every mix, by blend and number."""
    return {
        (name, number): bales
        for name in plan.mixes
        for number, bales in zip(plan.numbers_of(name), laid_out(plan, name), strict=True)
    }
