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

    def require(self, terms: Linear, low: float = -math.inf, high: float = math.inf) -> None:
        self.rows.append((terms, float(low), float(high)))


def total(variables: Ints, coefficients: ArrayLike = 1.0) -> Linear:
    factors = np.broadcast_to(coefficients, variables.shape).astype(float)
    return dict(zip(variables.ravel().tolist(), factors.ravel().tolist(), strict=True))
