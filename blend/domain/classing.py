"""From a bale's HVI readings to its pile, by the class scheme."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

from blend.domain.classes import Class, Pile, Scheme
from blend.domain.readings import MICRONAIRE_RANGE, no_cotton_has, sci
from blend.i18n import Text

STICKY = "Pegajosidade"  # the origin of sticky cotton, unless the scheme marks one as the exception
NOT_GIVEN = "*"  # the grade or category of a bale whose list could give none
NO_MICRONAIRE = Text("It has no micronaire. Fill it in.")


class Unclassable(Exception):
    def __init__(self, column: str, reason: Text) -> None:
        self.column, self.reason = column, reason


class Classer:
    def __init__(self, scheme: Scheme) -> None:
        def cuts(k: str, column: str) -> list[tuple[float, Class]]:
            starts = [(cut, item) for item in scheme.of(k) if (cut := getattr(item, column)) is not None]
            return sorted(starts, key=lambda pair: -pair[0])

        self._micronaires, self._scores = cuts("micronaire", "from_reading"), cuts("category", "from_reading")
        self._scis = cuts("category", "from_sci")
        self._types = {
            (item.exception, grade): item.name for item in scheme.of("type") for grade in item.grades
        }
        self._reductions = {item.exception: item.name for item in reversed(scheme.of("reduction"))}
        self._usual_type = self._types.get((False, "31")) or _first_standard(scheme, "type").name
        self.usual_category = _first_standard(scheme, "category")
        self.sticky = next((item.name for item in scheme.of("origin") if item.exception), STICKY)

    def micronaire(self, reading: float | None) -> Class:
        if not reading:
            raise Unclassable(
                "micronaire", NO_MICRONAIRE if reading is None else no_cotton_has("micronaire", 0)
            )
        rounded = math.floor(reading * 10 + 0.5 + 1e-9) / 10
        if not MICRONAIRE_RANGE[0] <= rounded <= MICRONAIRE_RANGE[1]:
            raise Unclassable("micronaire", no_cotton_has("micronaire", reading))
        if (item := _from(self._micronaires, rounded)) is None:
            raise Unclassable(
                "micronaire",
                Text("No class has the micronaire {value}. Mend it, or the table of classes.", value=reading),
            )
        return item

    def category(self, score: float) -> Class | None:
        item = _from(self._scores, score)
        if item and item is self._scores[0][1] and item.value is not None:
            # The top class ends as far above its midpoint as it starts below.
            return item if score <= 2 * item.value - self._scores[0][0] else None
        return item

    def category_by_sci(self, readings: Mapping[str, Any]) -> Class:
        if (index := sci(readings)) is None or not self._scis:
            raise Unclassable(
                "category",
                Text(
                    "It has no category, and none can be cut from SCI. Give the category, or SCI and its cuts."
                ),
            )
        return _from(self._scis, index) or self._scis[-1][1]

    def pile(self, grade: str | None, trashy: bool, category: Class, micronaire: Class, origin: str) -> Pile:
        if not grade:
            raise Unclassable("grade", Text("It has no colour grade. Fill it in."))
        exception = (trashy or category.exception or micronaire.exception) and True in self._reductions
        digits = match[1] if (match := re.fullmatch(r"(\d\d)(\D.*|\d{1,3})?", grade)) else ""
        kind = self._types.get((exception, digits)) or (exception and self._types.get((True, digits[:1])))
        kind = self._usual_type if grade == NOT_GIVEN else kind
        if not kind or exception not in self._reductions:
            raise Unclassable(
                "grade",
                Text(
                    "No type has the colour grade {value}. Mend it, or add it to the table of classes.",
                    value=grade,
                ),
            )
        return Pile(kind, self._reductions[exception], category.name, micronaire.name, origin)


def _first_standard(scheme: Scheme, characteristic: str) -> Class:
    return min(scheme.of(characteristic), key=lambda item: item.exception)


def _from(cuts: list[tuple[float, Class]], value: float) -> Class | None:
    for cut, item in cuts:
        if value >= cut - 1e-9:
            return item
    return None
