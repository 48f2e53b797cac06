"""An application's recipes as a grid to type in: a row for each pile or lot, and a column for each recipe."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from blend.domain.classes import NO_ORIGIN, Pile
from blend.domain.plan import Plan, Recipes, recipe_of
from blend.i18n import _
from blend.reports.listings.floor_listings import walking_order
from blend.reports.listings.lot_listings import Lot, lots_in

Source = Pile | str  # or a lot


class RecipeGrid:
    def __init__(
        self, typed: Mapping[str, Recipes], plan: Plan, model: Plan, added: Sequence[Source] = ()
    ) -> None:
        """`plan` is what the recipes came to. The model's piles or lots have their rows too, and so have those `added`."""
        self.application, self.by_lot, self.model = model.application, model.by_lot, model
        self.recipes = {name: self._each(name, typed[name], plan) for name in model.mixes}
        of_model = (
            recipe for name, each in model.recipes.items() for recipe in self._each(name, each, model)
        )
        in_use = (recipe for recipes in self.recipes.values() for recipe in recipes)
        self.sources: set[Any] = {source for recipe in (*in_use, *of_model) for source in recipe}
        self.added = [source for source in added if isinstance(source, str) == self.by_lot]

    def _each(self, blend: str, typed: Recipes, plan: Plan) -> list[Mapping[Any, int]]:
        """Recipes typed in the other form, as from a file, are shown by the bales that they came to."""
        if not self.by_lot:
            return [plan.mixes.get(blend, {}) if isinstance(typed, tuple) else typed]
        each = typed if isinstance(typed, tuple) else tuple(map(recipe_of, plan.laydowns.get(blend, ())))
        mixes = self.application.orders[blend]
        return [*each, *(each[-1:] or ({},)) * mixes][:mixes]

    @cached_property
    def _lots(self) -> dict[str, Lot]:
        return lots_in(self.application.free_bales)

    def _columns(self, blend: str) -> list[str]:
        return [f"{list(self.recipes).index(blend)}-{mix}" for mix in range(len(self.recipes[blend]))]

    @property
    def typed(self) -> dict[str, str]:
        """The titles of the columns to type in."""
        return {
            column: f"{blend} #{number}" if self.by_lot else f"{blend} (×{self.application.orders[blend]})"
            for blend in self.recipes
            for column, number in zip(self._columns(blend), self.model.numbers_of(blend), strict=False)
        }

    @property
    def described(self) -> dict[str, str]:
        """And of those that are only read."""
        titles = (
            {"name": _("Lot"), "origin": _("Grower"), "grade": _("Grade")}
            if self.by_lot
            else {"name": _("Code"), "origin": _("Origin")}
        )
        titles["stock"] = _("In stock")
        return {column: title for column, title in titles.items() if any(row[column] for row in self.rows)}

    def _described(self, source: Source) -> dict[str, Any]:
        if isinstance(source, Pile):
            origin = "" if source.origin == NO_ORIGIN else source.origin
            return {"name": source.code, "origin": origin, "stock": self.application.stock.get(source, 0)}
        lot = self._lots.get(source)
        return {"name": source, "stock": lot.bales if lot else 0} | {
            k: lot.usual(k) if lot else "" for k in ("origin", "grade")
        }

    def _in_order(self, sources: Any) -> list[Source]:
        return (
            sorted(sources, key=lambda lot: walking_order(str(lot)))
            if self.by_lot
            else list(self.application.scheme.piles_in_order(sources))
        )

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Those just added come first, where they are seen."""
        return [
            {"source": source, **self._described(source)}
            | {
                column: recipe.get(source)
                for blend, recipes in self.recipes.items()
                for column, recipe in zip(self._columns(blend), recipes, strict=True)
            }
            for source in dict.fromkeys([*self.added[::-1], *self._in_order(self.sources)])
        ]

    def changed(self, rows: Sequence[Mapping[str, Any]]) -> dict[str, Recipes]:
        """The recipes of the blends in whose columns these rows differ."""
        read = {
            blend: [
                {row["source"]: int(row[column]) for row in rows if row[column]}
                for column in self._columns(blend)
            ]
            for blend in self.recipes
        }
        return {
            blend: tuple(each) if self.by_lot else each[0]
            for blend, each in read.items()
            if each != self.recipes[blend]
        }

    @property
    def sizes(self) -> str:
        """The bales typed against those wanted: by blend, or for each mix that is off."""
        said = []
        for blend, recipes in self.recipes.items():
            size, titles = self.application.blends[blend].size, self.typed
            off = [
                f"✗ {titles[c]}: {n}/{size}"
                for c, recipe in zip(self._columns(blend), recipes, strict=True)
                if (n := sum(recipe.values())) != size
            ]
            said += off or [f"{blend}: {size}/{size}"]
        return " · ".join(said)

    @property
    def others(self) -> dict[str, Source]:
        """What could be added, by its label."""
        unused = {*(self._lots if self.by_lot else self.application.stock)} - self.sources - set(self.added)
        return {self._label(source): source for source in self._in_order(unused)}

    def _label(self, source: Source) -> str:
        row = self._described(source)
        name = " · ".join(filter(None, (row["name"], row["origin"], row.get("grade"))))
        return _("{name} ({count} in stock)", name=name, count=row["stock"])
