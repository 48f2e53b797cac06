"""A blend's recipes as a grid to type in: a row for each pile or lot, and a column for each recipe."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from blend.domain.classes import Pile
from blend.domain.plan import Plan, Recipes, recipe_of
from blend.i18n import _
from blend.reports.listings.lot_listings import Lot, lots_in
from blend.tables.assembly.bale_list import NO_ORIGIN


class RecipeGrid:
    def __init__(self, blend: str, typed: Recipes, plan: Plan, model: Plan) -> None:
        """Recipes typed in the other form, as from a file, are shown by the bales that they came to."""
        self.blend, self.application, self.by_lot = blend, model.application, model.by_lot
        self.numbers = model.numbers_of(blend)
        self.recipes: list[Mapping[Any, int]]
        self.beside: Mapping[Any, int]
        if self.by_lot:
            each = typed if isinstance(typed, tuple) else tuple(map(recipe_of, plan.laydowns.get(blend, ())))
            mixes = self.application.orders[blend]
            self.recipes = [*each, *(each[-1:] or ({},)) * mixes][:mixes]
            self.beside = recipe_of(model.laydowns[blend][0])
        else:
            self.recipes = [plan.mixes.get(blend, {}) if isinstance(typed, tuple) else typed]
            self.beside = model.mixes[blend]

    @cached_property
    def _lots(self) -> dict[str, Lot]:
        return lots_in(self.application.free_bales)

    @property
    def described(self) -> dict[str, str]:
        """The titles of the columns that are only read."""
        names = (
            {"code": _("Lot"), "origin": _("Grower")}
            if self.by_lot
            else {"code": _("Code"), "origin": _("Origin")}
        )
        return names | {
            "stock": _("In stock"),
            "model": _("Model, mix 1") if self.recipes[1:] else _("Model"),
        }

    @property
    def typed(self) -> dict[str, str]:
        if not self.recipes[1:]:
            return {"bales": _("Bales per mix")}
        return {f"mix {number}": _("Mix {number:d}", number=number) for number in self.numbers}

    def _row(self, source: Pile | str) -> dict[str, Any]:
        if isinstance(source, Pile):
            return {
                "code": source.code,
                "origin": source.origin,
                "stock": self.application.stock.get(source, 0),
            }
        lot = self._lots.get(source)
        return {
            "code": source,
            "origin": lot.usual("origin") if lot else "",
            "stock": lot.bales if lot else 0,
        }

    @property
    def rows(self) -> list[dict[str, Any]]:
        used = {source for recipe in (*self.recipes, self.beside) for source in recipe}
        return [
            {"source": source, **self._row(source), "model": self.beside.get(source)}
            | {column: recipe.get(source) for column, recipe in zip(self.typed, self.recipes, strict=True)}
            for source in (sorted(used) if self.by_lot else self.application.scheme.piles_in_order(used))
        ]

    def _as_recipes(self, recipes: Sequence[Mapping[Any, int]]) -> Recipes:
        return tuple(recipes) if self.by_lot else recipes[0]

    def read(self, rows: Sequence[Mapping[str, Any]]) -> Recipes:
        return self._as_recipes([{row["source"]: int(row[c]) for row in rows if row[c]} for c in self.typed])

    @property
    def worst_size(self) -> int:
        """The bales of the mix that is furthest from the blend's size."""
        size = self.application.blends[self.blend].size
        return max((sum(recipe.values()) for recipe in self.recipes), key=lambda bales: abs(bales - size))

    @property
    def others(self) -> dict[str, Pile | str]:
        """What could be added, by its label."""
        application = self.application
        sources: Sequence[Pile | str] = (
            sorted(self._lots) if self.by_lot else application.scheme.piles_in_order(application.stock)
        )
        unused = (source for source in sources if not any(recipe.get(source) for recipe in self.recipes))
        return {self._label(source): source for source in unused}

    def _label(self, source: Pile | str) -> str:
        row = self._row(source)
        name = row["code"]
        if row["origin"] not in ("", NO_ORIGIN):
            name = _("{code}, origin {origin}", code=name, origin=row["origin"])
        return _("{name} ({count} in stock)", name=name, count=row["stock"])

    def with_one_of(self, source: Pile | str) -> Recipes:
        return self._as_recipes([{**recipe, source: 1} for recipe in self.recipes])
