"""One mix's recipe of lots as a program: relaxed and rounded, or in whole bales."""

from __future__ import annotations

import numpy as np

from blend.domain.program import Floats, Ints, Linear, Program, total
from blend.planning.lots.choice import Choice
from blend.planning.lots.search import filled
from blend.planning.solver import Solver

TANGENTS = (0.05, 0.2, 0.6, 2.0)  # the misses at which their square is met exactly
NODES = 200


class RecipeModel:
    """x[l] is the bales of a lot, and used[l] is 1 if there are any."""

    def __init__(self, choice: Choice, whole: bool) -> None:
        self.choice, self.program = choice, Program()
        self.x = self.program.variables(choice.room, whole=whole)
        self.used = self.program.variables(np.ones(len(choice.lots)), whole=whole)
        self.program.require(total(self.x), choice.size, choice.size)
        self.objective = total(self.x, choice.per_bale) | self._work() | self._misses() | self._breaches()
        if not whole:
            self.program.whole = [False] * len(self.program.whole)

    def _work(self) -> Linear:
        """x <= room·used;  x >= least·(used - short);  changed >= x - before"""
        choice, count = self.choice, len(self.x)
        short = self.program.variables(np.ones(count), whole=True)
        changed = self.program.variables(np.full(count, np.inf))
        for lot, (x, used) in enumerate(zip(self.x.tolist(), self.used.tolist(), strict=True)):
            least = float(choice.least[lot])
            self.program.require({x: 1.0, used: -float(choice.room[lot])}, high=0)
            self.program.require({x: 1.0, used: -least, int(short[lot]): least}, low=0)
            self.program.require({x: 1.0, int(changed[lot]): -1.0}, high=choice.before[lot])
        return (
            total(self.used, choice.per_lot)
            | total(short, choice.too_few)
            | total(changed, choice.per_change)
        )

    def _misses(self) -> Linear:
        """square >= 2·t·abs(miss) - t², for each tangent t"""
        squares = self.program.variables(np.full(self.choice.misses.shape[1], np.inf))
        for square, values in zip(squares.tolist(), self.choice.misses.T, strict=True):
            miss = self.program.distance(total(self.x, values), 0)
            for at in TANGENTS:
                self.program.require({square: 1.0, miss: -2 * at}, low=-(at**2))
        return total(squares)

    def _breaches(self) -> Linear:
        """terms <= most + slack, for each bound"""
        slacks: Linear = {}
        for bound, penalty in self.choice.penalties.items():
            for terms, most in bound.constraints(self.program, self.x, None):
                # Beside the search's penalties, a solver would lose the smaller costs.
                slacks[slack := self.program.variable()] = min(10 * penalty**0.5, penalty)
                self.program.require(terms | {slack: -1.0}, high=most)
        return slacks


def _rounded(choice: Choice, relaxed: Floats) -> Ints:
    """The published step: the whole parts, and then a bale more for the largest fractions."""
    x = np.minimum(np.floor(relaxed + 1e-6).astype(np.int64), choice.room)
    largest = [lot for lot in np.argsort((x - relaxed).round(6), kind="stable") if x[lot] < choice.room[lot]]
    x[largest[: choice.size - x.sum()]] += 1
    return filled(choice, x)


def relaxed_and_rounded(choice: Choice, solver: Solver) -> Ints:
    model = RecipeModel(choice, whole=False)
    values = solver.solve(model.program, model.objective).values
    return filled(choice, np.zeros_like(choice.room)) if values is None else _rounded(choice, values[model.x])


def in_whole_bales(choice: Choice, start: Ints, solver: Solver, seconds: float) -> Ints:
    """The model's squares are only tangents, so its answer is kept only if it is truly better."""
    model = RecipeModel(choice, whole=True)
    begin = total(model.x, start) | total(model.used, start > 0)
    values = solver.solve(model.program, model.objective, begin, NODES, seconds).values
    x = start if values is None else values[model.x].round().astype(np.int64)
    return min(start, x, key=choice.cost) if x.sum() == choice.size else start
