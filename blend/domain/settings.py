"""The choices that steer a plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from blend.domain.classes import CHARACTERISTIC_NAMES, CHARACTERISTICS
from blend.domain.errors import InputError
from blend.domain.readings import reading_called
from blend.i18n import Text

DEFAULT_FACTORS = {"type": 0.20, "reduction": 0.0, "category": 0.30, "micronaire": 0.45, "origin": 0.05}

CHOICES = {
    "method": {"best": Text("Best"), "round": Text("Round (published)"), "exact": Text("Exact")},
    "solver": {"cbc": Text("CBC"), "highs": Text("HiGHS")},
    "drift": {"per-origin": Text("Within each origin"), "overall": Text("Over the whole stock")},
    "pick_by": {
        "bale": Text("Any named bale"),
        "lot": Text("Any bale of the lot"),
        "front": Text("From the front"),
    },
    "plan_by": {"pile": Text("By pile"), "lot": Text("By lot")},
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
    "reach": (0, 1000),
    "fewer_stops": (0, 1),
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
    "plan_by": Text("Recipes"),
    "reach": Text("Bales that may be moved aside"),
    "fewer_stops": Text("Steadier mixes or fewer stops"),
    "class_step": Text("Keep the step of the classes"),
}
FLAGS = ("lookahead", "class_step")
OF_LOTS = ("plan_by", "reach", "fewer_stops", "class_step")  # a file has them only where they are in use
USUAL_STEP = 5.0
KEYED = ("factors", "step_by_characteristic", "step_by_blend", "step_by_reading")
_BY_CHARACTERISTIC = ("factors", "step_by_characteristic")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Steps of classes are in percentage points. Factors that are left out keep their defaults."""

    method: str = "best"
    solver: str = "cbc"
    drift: str = "per-origin"
    max_step: float = USUAL_STEP
    steadiness: float = 0.3
    time_limit: float = 30.0
    cost_weight: float = 0.0
    lookahead: bool = False
    factors: Mapping[str, float] = field(default_factory=dict)
    step_by_characteristic: Mapping[str, float] = field(default_factory=dict)
    step_by_blend: Mapping[str, float] = field(default_factory=dict)
    pick_by: str = "bale"
    step_by_reading: Mapping[str, float] = field(default_factory=dict)  # in place of every blend's own
    plan_by: str = "pile"
    reach: int = 4  # with `front`: how many bales of one lot may be moved aside in one application
    fewer_stops: float = (
        0.5  # by lot: from 0 for the steadiest mixes to 1 for the least work in the warehouse
    )
    class_step: bool = False  # by lot: whether the usual `max_step` holds

    def __post_init__(self) -> None:
        object.__setattr__(self, "factors", {**DEFAULT_FACTORS, **self.factors})
        problems = [problem for entry in entries(self) if (problem := _problem(*entry))]
        if problems:
            raise InputError(*problems)
        object.__setattr__(self, "reach", int(self.reach))

    @property
    def by_lot(self) -> bool:
        """A recipe of piles cannot keep to the fronts of the lots, so `front` makes recipes of lots too."""
        return self.plan_by == "lot" or self.pick_by == "front"

    @property
    def general_step(self) -> float | None:
        """One lot is often more than the usual step of a mix, so by lot it holds only where somebody set it."""
        is_set = self.class_step or self.max_step != USUAL_STEP
        return self.max_step if is_set or not self.by_lot else None

    def by_class(self) -> Settings:
        """For planning without the bales, under the same steps of the classes."""
        if not self.by_lot:
            return self
        step = 100.0 if self.general_step is None else self.max_step
        return replace(self, plan_by="pile", pick_by="bale", max_step=step)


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
    if name in FLAGS and not isinstance(value, bool):
        return Text("“{value}” is neither yes nor no. Type one of the two.", value=value)
    if name in RANGES:
        low, high = RANGES[name]
        if not isinstance(value, int | float) or not low <= value <= high:
            return Text("{setting} must be a number from {low} to {high}.", setting=label, low=low, high=high)
        if name == "reach" and value % 1:
            return Text("{setting} must be a whole number.", setting=label)
    return None
