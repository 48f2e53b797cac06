"""Several applications in one program, tied by the stock that they share and the step between their mixes.

The applications to come are by class alone: which bales they will find is not known.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Expected
from blend.domain.classes import Pile
from blend.domain.program import Ints, Linear, Program
from blend.domain.rules.bounds import TOLERANCE
from blend.domain.rules.kind import Breakage
from blend.domain.rules.step import STEP, step_of
from blend.domain.settings import Settings
from blend.planning.piles.model import NOTHING_BROKEN, Model
from blend.planning.piles.problem import build_problem


class Horizon:
    """`stock[p]` is the variable for what is left of each pile. More applications are added with `then`."""

    def __init__(
        self, today: Application, settings: Settings, coming: Sequence[Expected], piles: Iterable[Pile] = ()
    ) -> None:
        self.today, self.settings, self.program = today, settings, Program()
        self.piles = today.scheme.piles_in_order(
            [
                *today.stock,
                *piles,
                *(pile for expected in coming for pile, bales in expected.movements.items() if bales > 0),
            ]
        )
        # More than any pile is ever asked for.
        self.ample = float(
            sum(
                replace(today, orders=expected.orders).bales_ordered
                - sum(min(0, n) for n in expected.movements.values())
                for expected in coming
            )
        )
        held = np.array([today.stock.get(pile, 0) for pile in self.piles])
        self.stock: Ints = self.program.variables(held, held)
        self.changes: Linear = {}  # bales of change from each mix to the next
        self._made: dict[str, tuple[Model, int]] = {}

    def buy(self, whole: bool) -> Ints:
        """stock'[p] = stock[p] + bought[p]"""
        bought = self.program.variables(np.full(len(self.piles), math.inf), whole=whole)
        self._add(dict(enumerate(bought.tolist())), 1.0)
        return bought

    def take(self, model: Model) -> None:
        """stock'[p] = stock[p] - used[p] >= 0"""
        index = {pile: p for p, pile in enumerate(self.piles)}
        self._add(
            {index[pile]: int(used) for pile, used in zip(model.problem.piles, model.used, strict=True)}, -1.0
        )
        self._made |= {blend.name: (model, b) for b, blend in enumerate(model.problem.blends)}

    def _add(self, variables: dict[int, int], sign: float) -> None:
        for p, variable in variables.items():
            after = self.program.variable()
            self.program.require({after: 1.0, int(self.stock[p]): -1.0, variable: -sign}, 0, 0)
            self.stock[p] = after

    def _move(self, expected: Expected, whole: bool) -> None:
        """stock'[p] <= max(0, stock[p] + moved[p]): a pile that would go negative is empty"""
        for p, pile in enumerate(self.piles):
            if moved := expected.movements.get(pile, 0):
                after = self.program.variable()
                row = {after: 1.0, int(self.stock[p]): -1.0}
                if moved < 0:
                    emptied = self.program.variable(1, whole)
                    self.program.require({after: 1.0, emptied: self.ample}, high=self.ample)
                    row[emptied] = moved
                self.program.require(row, high=moved)
                self.stock[p] = after

    def then(
        self, expected: Expected, allowed: Breakage = NOTHING_BROKEN, *, whole: bool, pooled: bool
    ) -> Model | None:
        self._move(expected, whole)
        if not expected.orders:
            return None
        previous = {name: mix for name, mix in self.today.previous.items() if name not in self._made}
        application = replace(self.today, orders=expected.orders, previous=previous, bale_list=BaleList())
        application = replace(application, stock=dict.fromkeys(self.piles, application.bales_ordered))
        stepped = any(
            step_of(self.settings, blend, "origin", pile.origin) is not None
            for blend in application.ordered
            for pile in self.piles
        )
        model = Model(
            build_problem(application, self.settings),
            allowed,
            whole=whole,
            pooled=pooled and not stepped,
            program=self.program,
        )
        self._steps(model)
        self.take(model)
        return model

    def _steps(self, model: Model) -> None:
        """abs(n[c,b] - n'[c,b]) <= step[c,b]·Q[b], with n' in the blend's mix before"""
        problem = model.problem
        for b, blend in enumerate(problem.blends):
            before, b_before = self._made.get(blend.name, (None, 0))
            known = {item: c for c, item in enumerate(before.problem.classes)} if before else {}
            for c, item in enumerate(problem.classes):
                if (step := step_of(self.settings, blend, *item)) is None:
                    continue
                change = {model.count(b, c): 1.0}
                if before:
                    change |= {before.count(b_before, known[item]): -1.0} if item in known else {}
                    most = math.floor(step * blend.size / 100 + TOLERANCE)
                    model.keep(STEP.gives_way, change, -most, most)
                if before or problem.has_previous[b]:
                    self.changes[model.distance(change, 0.0 if before else round(problem.previous[b, c]))] = (
                        1.0
                    )
