"""Whether the stock can fill the mixes at all and, if not, by how much it falls short.

All mixes of a blend are alike, so a pile serves a blend in multiples of its mixes ordered. A stock
can therefore hold enough bales and still not do.
"""

from __future__ import annotations

import numpy as np

from blend.domain.case import Application
from blend.domain.plan import Shortage
from blend.planning.problem import Ints
from blend.planning.solver import Program, Solver, total

NODES = 2000


def _pack(stock: Ints, mixes: Ints, size: Ints) -> Ints:
    """Greedy: the most ordered blend first, from the piles that leave the least waste."""
    left, x = stock.copy(), np.zeros((len(mixes), len(stock)), dtype=np.int64)
    for b in np.argsort(-mixes, kind="stable"):
        if mixes[b]:
            order = np.argsort(left % mixes[b], kind="stable")
            x[b, order] = np.diff(np.minimum(np.cumsum(left[order] // mixes[b]), size[b]), prepend=0)
            left -= mixes[b] * x[b]
    return x


def _lack(stock: Ints, mixes: Ints, size: Ints) -> int:
    return int(mixes @ (size - _pack(stock, mixes, size).sum(axis=1)))


def _top_up(stock: Ints, mixes: Ints, size: Ints, solver: Solver) -> Ints:
    """Full mixes that overdraw the piles by the fewest bales."""
    x = _pack(stock, mixes, size)
    for b in range(len(mixes)):
        for _bale in range(size[b] - x[b].sum()):
            x[b, np.argmax(np.maximum(stock - mixes @ x, 0))] += 1
    overdrawn = np.maximum(mixes @ x - stock, 0)
    if overdrawn.sum() == max(0, mixes @ size - stock.sum()):
        return x
    program = Program()
    taken = program.variables(np.outer(size, np.ones(len(stock))), whole=True)
    extra = program.variables(np.full(len(stock), np.inf), whole=True)
    for mix, bales in zip(taken, size, strict=True):
        program.require(total(mix), bales, bales)
    for p, bales in enumerate(stock):
        program.require(total(taken[:, p], mixes) | {int(extra[p]): -1.0}, high=bales)
    solution = solver.solve(program, total(extra), total(taken, x) | total(extra, overdrawn), NODES)
    return x if solution.values is None else solution.values[taken].round().astype(np.int64)


def _possible_orders(stock: Ints, mixes: Ints, size: Ints) -> Ints:
    """Cut the largest mixes first, which keeps the most; then put back whatever still fits."""
    orders, one = mixes.copy(), np.eye(len(mixes), dtype=np.int64)
    for b in np.argsort(-size, kind="stable"):
        orders[b] -= np.clip(-((stock.sum() - orders @ size) // size[b]), 0, orders[b])
    while _lack(stock, orders, size):
        orders = min(
            (orders - one[b] for b in np.flatnonzero(orders)), key=lambda cut: _lack(stock, cut, size)
        )
    for b in np.argsort(size, kind="stable"):
        while orders[b] < mixes[b] and not _lack(stock, orders + one[b], size):
            orders[b] += 1
    return orders


def any_plan(application: Application, solver: Solver) -> Ints | Shortage:
    """Some mixes, [b, p], that keep size and stock; or what is missing for there to be any."""
    if not application.stock:
        return Shortage(application.bales_ordered, {})
    blends = application.ordered
    stock = np.array(
        [application.stock[pile] for pile in application.scheme.piles_in_order(application.stock)]
    )
    mixes = np.array([application.orders[blend.name] for blend in blends])
    size = np.array([blend.size for blend in blends])
    x = _top_up(stock, mixes, size, solver)
    if missing := int(np.maximum(mixes @ x - stock, 0).sum()):
        orders = _possible_orders(stock, mixes, size).tolist()
        return Shortage(
            missing, {blend.name: count for blend, count in zip(blends, orders, strict=True) if count}
        )
    return x
