"""An estimate of the memory that a result holds."""

from __future__ import annotations

import gc
import sys
from collections.abc import Mapping
from types import FunctionType, ModuleType
from typing import NamedTuple

from blend.domain.bale_list import BaleList
from blend.domain.list_row import ListRow

ONE_ROW_IN = 61  # a prime, so that rows at even distances in memory are still sampled evenly


class Footprint(NamedTuple):
    """In bytes. Bale lists and their rows are weighed apart, as the results on one stock share them."""

    own: int
    shared: dict[int, int]  # by identity; a sampled row stands for many


def footprint(value: object, weighed: Mapping[int, int]) -> Footprint:
    """`weighed` has the shared parts of other results, which need not be walked again."""
    seen: set[int] = set()
    shared: dict[int, int] = {}
    apart: list[BaleList | ListRow] = []

    def weigh(waiting: list[object]) -> int:
        total = 0
        while waiting:
            part = waiting.pop()
            if id(part) in seen or (type(part) is ListRow and id(part) % ONE_ROW_IN):
                continue
            seen.add(id(part))
            if isinstance(part, (BaleList, ListRow)):
                apart.append(part)
            elif not isinstance(part, (type, ModuleType, FunctionType)):
                total += sys.getsizeof(part)
                waiting += gc.get_referents(part)
        return total

    own = weigh([value])
    while apart:
        part = apart.pop()
        if isinstance(part, BaleList):
            weigh([row for row in part if id(row) % ONE_ROW_IN == 0])
            shared[id(part)] = weighed.get(id(part)) or sys.getsizeof(part) + weigh([vars(part)])
        else:
            shared[id(part)] = weighed.get(id(part)) or ONE_ROW_IN * (
                sys.getsizeof(part) + weigh(gc.get_referents(part))
            )
    return Footprint(own, shared)
