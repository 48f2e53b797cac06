"""The rules that a plan may break, gravest first. Size and stock are never broken, so they are not among them."""

from blend.domain.rules.bale import BALE
from blend.domain.rules.column_share import SHARE
from blend.domain.rules.cv import CV
from blend.domain.rules.kind import Rule
from blend.domain.rules.limit import LIMIT
from blend.domain.rules.lot import LOT
from blend.domain.rules.lots import LOTS
from blend.domain.rules.mean import MEAN
from blend.domain.rules.mean_step import MEAN_STEP
from blend.domain.rules.measured import MeasuredRule
from blend.domain.rules.measured_mean import MEASURED_MEAN
from blend.domain.rules.reach import REACH
from blend.domain.rules.step import STEP

RULES: tuple[Rule, ...] = (BALE, MEAN, MEASURED_MEAN, MEAN_STEP, LIMIT, SHARE, CV, LOT, LOTS, REACH, STEP)
MEASURED_RULES = tuple(rule for rule in RULES if isinstance(rule, MeasuredRule))
