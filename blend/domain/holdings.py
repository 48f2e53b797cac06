"""What a mix holds of each class, beside the shares that the rules allow it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from blend.domain.classes import CHARACTERISTICS, Bales, by_class
from blend.domain.rules import RULES
from blend.domain.rules.kind import Band, Brief, Rule
from blend.domain.rules.limit import LIMIT
from blend.domain.rules.share import ShareRule, watched_classes
from blend.domain.rules.step import STEP


class Allowance(NamedTuple):
    """What one blend may hold of one class."""

    characteristic: str
    name: str
    previous: float | None  # the share in the previous mix
    bands: Mapping[Rule, Band]

    @property
    def item(self) -> tuple[str, str]:
        return self.characteristic, self.name

    @property
    def limit(self) -> Band:
        return self.bands[LIMIT]

    @property
    def step_band(self) -> Band | None:
        return self.bands.get(STEP)


class Holding(NamedTuple):
    allowance: Allowance
    bales: int
    share: float


def holdings(brief: Brief, mix: Bales) -> Iterator[Holding]:
    size, counts = sum(mix.values()), {k: by_class(mix, k) for k in CHARACTERISTICS}
    rules = [rule for rule in RULES if isinstance(rule, ShareRule)]
    for watched in watched_classes(brief, mix):
        bands: dict[Rule, Band] = {rule: band for rule in rules if (band := rule.band(brief, watched))}
        bales = counts[watched.characteristic][watched.name]
        yield Holding(Allowance(*watched, bands), bales, 100 * bales / size)
