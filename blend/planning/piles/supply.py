"""Whether the stock can fill the mixes at all and, if not, by how much it falls short.

All mixes of a blend are alike, so a pile serves a blend in multiples of its mixes ordered. A stock
can therefore hold enough bales and still not do.
"""

from __future__ import annotations

import numpy as np

from blend.domain.case import Application
from blend.domain.plan import Shortage
from blend.domain.program import Ints, Program, total
from blend.planning.solver import Solver

NODES = 2000


def _pack(stock: Ints, orders: Ints, size: Ints) -> Ints:
    """Fills the most ordered blend first, from the piles that leave the least waste."""
    left, x = stock.copy(), np.zeros((len(orders), len(stock)), dtype=np.int64)
    for b in np.argsort(-orders, kind="stable"):
        if orders[b]:
            order = np.argsort(left % orders[b], kind="stable")
            x[b, order] = np.diff(np.minimum(np.cumsum(left[order] // orders[b]), size[b]), prepend=0)
            left -= orders[b] * x[b]
    return x


def _lack(stock: Ints, orders: Ints, size: Ints) -> int:
    return int(orders @ (size - _pack(stock, orders, size).sum(axis=1)))


def _top_up(stock: Ints, orders: Ints, size: Ints, solver: Solver) -> Ints:
    """Full mixes that overdraw the piles by the fewest bales."""
    x = _pack(stock, orders, size)
    for b in range(len(orders)):
        for _bale in range(size[b] - x[b].sum()):
            x[b, np.argmax(np.maximum(stock - orders @ x, 0))] += 1
    overdrawn = np.maximum(orders @ x - stock, 0)
    if overdrawn.sum() == max(0, orders @ size - stock.sum()):
        return x
    program = Program()
    taken = program.variables(np.outer(size, np.ones(len(stock))), whole=True)
    extra = program.variables(np.full(len(stock), np.inf), whole=True)
    for mix, bales in zip(taken, size, strict=True):
        program.require(total(mix), bales, bales)
    for p, bales in enumerate(stock):
        program.require(total(taken[:, p], orders) | {int(extra[p]): -1.0}, high=bales)
    solution = solver.solve(program, total(extra), total(taken, x) | total(extra, overdrawn), NODES)
    return x if solution.values is None else solution.values[taken].round().astype(np.int64)


def _possible_orders(stock: Ints, orders: Ints, size: Ints) -> Ints:
    """Cut the largest mixes first, which keeps the most; then put back whatever still fits."""
    possible, one = orders.copy(), np.eye(len(orders), dtype=np.int64)
    for b in np.argsort(-size, kind="stable"):
        possible[b] -= np.clip(-((stock.sum() - possible @ size) // size[b]), 0, possible[b])
    while _lack(stock, possible, size):
        possible = min(
            (possible - one[b] for b in np.flatnonzero(possible)), key=lambda cut: _lack(stock, cut, size)
        )
    for b in np.argsort(size, kind="stable"):
        while possible[b] < orders[b] and not _lack(stock, possible + one[b], size):
            possible[b] += 1
    return possible


def any_plan(application: Application, solver: Solver) -> Ints | Shortage:
    """Finds some mixes, [b, p], that keep size and stock; or says what is missing for there to be any."""
    if not application.stock:
        return Shortage(application.bales_ordered, {})
    blends = application.ordered
    stock = np.array(
        [application.stock[pile] for pile in application.scheme.piles_in_order(application.stock)]
    )
    orders = np.array([application.orders[blend.name] for blend in blends])
    size = np.array([blend.size for blend in blends])
    x = _top_up(stock, orders, size, solver)
    if missing := int(np.maximum(orders @ x - stock, 0).sum()):
        possible = _possible_orders(stock, orders, size).tolist()
        return Shortage(
            missing, {blend.name: count for blend, count in zip(blends, possible, strict=True) if count}
        )
    return x


def shortage_of_bales(application: Application) -> Shortage | None:
    """Where a blend's mixes may differ, only the count of the bales matters."""
    blends, stock = application.ordered, sum(application.stock.values())
    if stock >= application.bales_ordered:
        return None
    orders = np.array([application.orders[blend.name] for blend in blends])
    possible = _possible_orders(
        np.array([stock]), orders, np.array([blend.size for blend in blends])
    ).tolist()
    made = {blend.name: count for blend, count in zip(blends, possible, strict=True) if count}
    return Shortage(application.bales_ordered - stock, made)
