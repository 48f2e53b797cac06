"""The rules that a plan may break. Size and stock are never broken, so they are not among them."""

from blend.domain.rules.kind import Rule
from blend.domain.rules.limit import LIMIT
from blend.domain.rules.mean import MEAN
from blend.domain.rules.step import STEP

RULES: tuple[Rule, ...] = (MEAN, LIMIT, STEP)
