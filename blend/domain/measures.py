"""What the bales of one mix measure."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from blend.domain.bale_list import Laydown
from blend.domain.readings import Means


@dataclass(frozen=True)
class MeasuredMix:
    """A mean is the plain mean over the bales that have the reading."""

    number: int  # among the blend's mixes in the application, from 1
    bales: Laydown
    means: Means
    cv: Mapping[str, float]  # percent, by the population's standard deviation
    before: Means  # of the blend's mix before this one, as far as they are known

    @property
    def kg(self) -> float | None:
        """Bales with no weight count at the mean of the others."""
        weights = known(self.bales, "weight")
        return fmean(weights) * len(self.bales) if weights else None

    @property
    def lots(self) -> Counter[str]:
        return Counter(row.lot for row in self.bales if row.lot)


def known(bales: Laydown, reading: str) -> list[float]:
    return [value for row in bales if (value := row.value(reading)) is not None]


def measure(laydowns: Sequence[Laydown], readings: Sequence[str], before: Means) -> Iterator[MeasuredMix]:
    """Measures a blend's mixes in turn."""
    for number, bales in enumerate(laydowns, 1):
        means, cv = {}, {}
        for reading in readings:
            if values := known(bales, reading):
                mean = means[reading] = fmean(values)
                deviation = math.sqrt(fmean([(value - mean) ** 2 for value in values]))
                cv[reading] = 100 * deviation / abs(mean) if mean else 0.0
        yield MeasuredMix(number, bales, means, cv, before)
        before = means
