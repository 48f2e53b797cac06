"""What is remembered of each blend's last mix, from which the next one's steps are measured."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, Self

from blend.domain.classes import Bales
from blend.domain.readings import Means

Recipe = Mapping[str, int]  # how many bales of each lot go into one mix
Shares = Mapping[str, Mapping[str, float]]  # percent of a mix, by column and value
_UNKNOWN: Mapping[Any, Any] = {}


class LastMix(NamedTuple):
    """Each part is empty where it is not known."""

    piles: Bales = _UNKNOWN
    means: Means = _UNKNOWN
    lots: Recipe = _UNKNOWN
    shares: Shares = _UNKNOWN


_FIELDS = (
    "previous",
    "previous_means",
    "previous_lots",
    "previous_shares",
)  # that hold those parts, by blend


class HasLastMixes:
    """For a dataclass with those fields: an application, or a mill."""

    def last_mix(self, blend: str) -> LastMix:
        return LastMix._make(getattr(self, field).get(blend, {}) for field in _FIELDS)

    def last_mixes(self, blends: Iterable[str]) -> dict[str, LastMix]:
        return {name: self.last_mix(name) for name in blends}

    def with_last_mixes(self, made: Mapping[str, LastMix]) -> Self:
        """A blend that was not made keeps what it had."""
        fields = {}
        for index, field in enumerate(_FIELDS):
            by_blend = {**getattr(self, field), **{name: mix[index] for name, mix in made.items()}}
            fields[field] = {name: part for name, part in by_blend.items() if part}
        return replace(self, **fields)  # type: ignore[type-var]
