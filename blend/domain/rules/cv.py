"""The coefficient of variation: how much the bales of one mix may differ."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from blend.domain.measures import MeasuredMix
from blend.domain.readings import Means, reading_called
from blend.domain.rules.bounds import LEAST_EXCESS, SumBound
from blend.domain.rules.kind import Breach, Brief, Circumstances, Explanation
from blend.domain.rules.measured import MeasuredRule, in_bales, subject
from blend.domain.rules.wording import move_bound, widened
from blend.i18n import Text


class Variation(MeasuredRule):
    """standard deviation / mean <= max_cv_pct / 100

    With c for that fraction, this is sum v² <= (1 + c²)·(sum v)²/Q. The row has the tangent of the right side
    at the mean `about`, so it is linear, exact at that mean and a little stricter elsewhere.
    """

    def bounds(self, brief: Brief, about: Means) -> Iterator[SumBound]:
        free = brief.application.free_bales
        for reading, target in brief.targets.items():
            if target.max_cv_pct is not None and reading in about:
                values, mean, most = free.values(reading), about[reading], target.max_cv_pct / 100
                terms = (values - mean) ** 2 + free.variances(reading) - most**2 * mean * (2 * values - mean)
                yield SumBound(reading, np.nan_to_num(terms / free.span(reading) ** 2), exact=False)

    def check_bales(self, brief: Brief, mix: MeasuredMix) -> Iterator[Breach]:
        for reading, target in brief.targets.items():
            most, cv = target.max_cv_pct, mix.cv.get(reading, 0)
            if most is not None and cv > most + LEAST_EXCESS:
                variance = (cv**2 - most**2) * (mix.means[reading] / 100) ** 2
                excess = in_bales(brief, mix, reading, variance / brief.application.free_bales.span(reading))
                excess = max(excess, LEAST_EXCESS)
                yield Breach(brief.blend.name, self, reading, None, cv, None, most, excess, mix.number)

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        most = widened(None, brief.target(breach.characteristic).max_cv_pct, breach, 1)[1]
        return brief.with_target(breach.characteristic, max_cv_pct=most)

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        what = Text(
            "{mix}: the CV of {reading} is {value:.2f}%; the most allowed is {most}%.",
            mix=subject(breach),
            reading=reading_called(breach.characteristic).title,
            value=breach.value,
            most=breach.high,
        )
        mean, deviation = around.brief.application.free_bales.mean_and_deviation(breach.characteristic)
        cause = around.other_cause
        if mean and (in_stock := 100 * deviation / abs(mean)) > breach.bound:
            cause = Text("The stock's own CV is {cv:.1f}%. {other}", cv=in_stock, other=cause)
        return Explanation(what, cause, move_bound(breach, 1, "%"))


CV = Variation("cv", Text("CV"), gives_way="early")
