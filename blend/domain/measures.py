"""What the bales of one mix measure."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist, fmean

from blend.domain.bale_list import Laydown, piles_of
from blend.domain.case import Blend
from blend.domain.last_mixes import LastMix, Recipe, Shares
from blend.domain.readings import Means

BAND = NormalDist().inv_cdf(0.975)  # deviations either side that hold 95% of all draws


@dataclass(frozen=True)
class MeasuredMix:
    """A mean is the plain mean over the bales that have the reading. Unnamed bales count at their lot's."""

    number: int  # among the blend's mixes in the application, from 1
    bales: Laydown
    means: Means
    cv: Mapping[str, float]  # percent, by the population's standard deviation
    last: LastMix  # the blend's mix before this one, as far as it is known
    shares: Shares
    margins: Means  # half the width of each mean's 95% band, where any bale of a lot may be taken
    in_the_way: Mapping[str, int] = field(default_factory=dict)  # of the lots that it digs into deepest

    @property
    def before(self) -> Means:
        return self.last.means

    @property
    def changes(self) -> dict[str, float]:
        """How far each mean is from that of the mix before, where that is known."""
        return {k: abs(mean - self.before[k]) for k, mean in self.means.items() if k in self.before}

    @property
    def as_last(self) -> LastMix:
        return LastMix(piles_of(self.bales), self.means, dict(self.lots), self.shares)

    @property
    def kg(self) -> float | None:
        """Bales with no weight count at the mean of the others."""
        weights = known(self.bales, "weight")
        return fmean(weights) * len(self.bales) if weights else None

    @property
    def lots(self) -> Counter[str]:
        return lots_of(self.bales)

    @property
    def changeover_pct(self) -> float | None:
        """The part of its bales that the recipe before did not have."""
        return 100 * new_bales(self.last.lots, self.lots) / len(self.bales) if self.last.lots else None

    def chance_pct(self, reading: str, step: float) -> float:
        """That the true mean moves by more than the step, if the mix before was as uncertain as this one."""
        move = NormalDist(
            self.means[reading] - self.before[reading], math.sqrt(2) * self.margins[reading] / BAND
        )
        return 100 * (1 - move.cdf(step) + move.cdf(-step)) if move.stdev else 100.0 * (abs(move.mean) > step)


def known(bales: Laydown, reading: str) -> list[float]:
    return [value for row in bales if (value := row.value(reading)) is not None]


def lots_of(bales: Laydown) -> Counter[str]:
    return Counter(row.lot for row in bales if row.lot)


def new_bales(before: Recipe, now: Recipe) -> int:
    return (Counter(now) - Counter(before)).total()


def share_columns(blend: Blend) -> list[str]:
    return list(dict.fromkeys(column for column, _value in blend.shares))


def shares_in(bales: Laydown, columns: Sequence[str]) -> Shares:
    """Crop and certificate are always remembered, so that a step on them holds from the day that it is set."""
    counts = {
        column: Counter(row.text(column) for row in bales) for column in ("crop", "certificate", *columns)
    }
    return {
        column: {value: 100 * count / len(bales) for value, count in values.items()}
        for column, values in counts.items()
        if any(values) or column in columns
    }


def _margin(bales: Laydown, reading: str) -> float:
    """Each lot gives its bales at random, and none twice."""
    drawn = Counter((row.lot, row.spreads[reading]) for row in bales if reading in row.spreads)
    variance = sum(
        count * spread.variance * max(0, spread.bales - count) / max(1, spread.bales - 1)
        for (_lot, spread), count in drawn.items()
    )
    return BAND * math.sqrt(variance) / len(known(bales, reading))


def measure(
    laydowns: Sequence[Laydown], readings: Sequence[str], last: LastMix, columns: Sequence[str] = ()
) -> Iterator[MeasuredMix]:
    """Measures a blend's mixes in turn. `columns` are those whose shares are wanted."""
    for number, bales in enumerate(laydowns, 1):
        means, cv, is_drawn = {}, {}, any(row.spreads for row in bales)
        for reading in readings:
            if values := known(bales, reading):
                mean = means[reading] = fmean(values)
                within = sum(row.variance(reading) for row in bales) / len(values) if is_drawn else 0
                deviation = math.sqrt(fmean([(value - mean) ** 2 for value in values]) + within)
                cv[reading] = 100 * deviation / abs(mean) if mean else 0.0
        margins = {reading: _margin(bales, reading) for reading in means if is_drawn}
        mix = MeasuredMix(number, bales, means, cv, last, shares_in(bales, columns), margins)
        yield mix
        last = mix.as_last
