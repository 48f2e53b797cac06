"""A linear or integer program as plain data, which the rules write and a solver reads."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Linear = dict[int, float]  # coefficient by variable


class Program:
    """Variables are numbers, never names, so no user text reaches a solver."""

    def __init__(self) -> None:
        self.low: list[float] = []
        self.high: list[float] = []
        self.whole: list[bool] = []
        self.rows: list[tuple[Linear, float, float]] = []

    def variables(self, high: ArrayLike, low: ArrayLike = 0.0, whole: bool = False) -> Ints:
        """One variable for each entry of `high`, in the same shape."""
        highs = np.asarray(high, dtype=float)
        first = len(self.low)
        self.high += highs.ravel().tolist()
        self.low += np.broadcast_to(low, highs.shape).astype(float).ravel().tolist()
        self.whole += [whole] * highs.size
        return np.arange(first, len(self.low)).reshape(highs.shape)

    def variable(self, high: float = math.inf, whole: bool = False) -> int:
        return int(self.variables(high, whole=whole))

    def distance(self, terms: Linear, target: float, whole: bool = False) -> int:
        """d >= abs(terms - target). With `whole`, the terms count whole bales."""
        over, under, distance = (self.variable() for _ in range(3))
        self.require(terms | {over: -1.0, under: 1.0}, target, target)
        self.require({distance: 1.0, over: -1.0, under: -1.0}, 0, 0)
        fraction = target % 1
        if whole and 1e-6 < fraction < 1 - 1e-6:
            # Whole bales cannot hit a fractional target. Saying so shortens the proof.
            self.require({over: fraction, under: 1 - fraction}, low=fraction * (1 - fraction))
        return distance

    def require(self, terms: Linear, low: float = -math.inf, high: float = math.inf) -> None:
        self.rows.append((terms, float(low), float(high)))


def total(variables: Ints, coefficients: ArrayLike = 1.0) -> Linear:
    factors = np.broadcast_to(coefficients, variables.shape).astype(float)
    return dict(zip(variables.ravel().tolist(), factors.ravel().tolist(), strict=True))
