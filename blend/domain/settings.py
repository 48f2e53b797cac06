"""The choices that steer a plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from blend.domain.classes import CHARACTERISTIC_NAMES, CHARACTERISTICS
from blend.domain.errors import InputError
from blend.domain.readings import reading_called
from blend.i18n import Text

DEFAULT_FACTORS = {"type": 0.20, "reduction": 0.0, "category": 0.30, "micronaire": 0.45, "origin": 0.05}

CHOICES = {
    "method": {"best": Text("Best"), "round": Text("Round (published)"), "exact": Text("Exact")},
    "solver": {"cbc": Text("CBC"), "highs": Text("HiGHS")},
    "drift": {"per-origin": Text("Within each origin"), "overall": Text("Over the whole stock")},
    "pick_by": {"bale": Text("By bale"), "lot": Text("By lot")},
}
RANGES = {
    "max_step": (0, 100),
    "steadiness": (0, 0.9),
    "time_limit": (0.01, 86400),
    "cost_weight": (0, 100),
    "factors": (0, 100),
    "step_by_characteristic": (0, 100),
    "step_by_blend": (0, 100),
    "step_by_reading": (0, 1000),
}
SETTING_NAMES = {
    "method": Text("Method"),
    "solver": Text("Solver"),
    "drift": Text("Drift measure"),
    "max_step": Text("Step (points)"),
    "steadiness": Text("Steadiness"),
    "time_limit": Text("Time limit (seconds)"),
    "cost_weight": Text("Cost weight"),
    "lookahead": Text("Look ahead"),
    "factors": Text("Weight"),
    "step_by_characteristic": Text("Step by characteristic"),
    "step_by_blend": Text("Step by blend"),
    "pick_by": Text("Picking"),
    "step_by_reading": Text("Step of the mean"),
}
KEYED = ("factors", "step_by_characteristic", "step_by_blend", "step_by_reading")
_BY_CHARACTERISTIC = ("factors", "step_by_characteristic")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Steps of classes are in percentage points. Factors that are left out keep their defaults."""

    method: str = "best"
    solver: str = "cbc"
    drift: str = "per-origin"
    max_step: float = 5.0
    steadiness: float = 0.3
    time_limit: float = 30.0
    cost_weight: float = 0.0
    lookahead: bool = False
    factors: Mapping[str, float] = field(default_factory=dict)
    step_by_characteristic: Mapping[str, float] = field(default_factory=dict)
    step_by_blend: Mapping[str, float] = field(default_factory=dict)
    pick_by: str = "bale"
    step_by_reading: Mapping[str, float] = field(default_factory=dict)  # in place of every blend's own

    def __post_init__(self) -> None:
        object.__setattr__(self, "factors", {**DEFAULT_FACTORS, **self.factors})
        problems = [problem for entry in entries(self) if (problem := _problem(*entry))]
        if problems:
            raise InputError(*problems)


def entries(settings: Settings) -> list[tuple[str, str, object]]:
    """Every setting as (name, the characteristic, blend or reading it is for, value)."""
    plain = [(name, "", getattr(settings, name)) for name in SETTING_NAMES if name not in KEYED]
    return plain + [(name, key, value) for name in KEYED for key, value in getattr(settings, name).items()]


def setting_name(name: str, key: str) -> Text:
    if not key:
        return SETTING_NAMES[name]
    subject = CHARACTERISTIC_NAMES.get(key, key) if name in _BY_CHARACTERISTIC else key
    subject = reading_called(key).title if name == "step_by_reading" else subject
    return Text("{setting}: {subject}", setting=SETTING_NAMES[name], subject=subject)


def _problem(name: str, key: str, value: object) -> Text | None:
    label = setting_name(name, key)
    if name in CHOICES and value not in CHOICES[name]:
        return Text("{setting} must be one of: {choices}.", setting=label, choices=list(CHOICES[name]))
    if name in _BY_CHARACTERISTIC and key not in CHARACTERISTICS:
        return Text("{setting} must be one of: {choices}.", setting=label, choices=CHARACTERISTICS)
    if name == "lookahead" and not isinstance(value, bool):
        return Text("“{value}” is neither yes nor no. Type one of the two.", value=value)
    if name in RANGES:
        low, high = RANGES[name]
        if not isinstance(value, int | float) or not low <= value <= high:
            return Text("{setting} must be a number from {low} to {high}.", setting=label, low=low, high=high)
    return None
