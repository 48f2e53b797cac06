"""The joint model of bales, where all the mixes of a blend take the same piles."""

from blend.domain.plan import Plan
from blend.domain.program import Ints, total
from blend.domain.readings import Means
from blend.domain.rules import MEASURED_RULES
from blend.planning.bales.aims import Aims
from blend.planning.bales.hopeless import Hopeless
from blend.planning.bales.joint import JointModel
from blend.planning.piles.model import ANYTHING_BROKEN, Model
from blend.planning.piles.problem import build_problem


class PileJointModel(JointModel):
    def __init__(
        self, plan: Plan, aims: Aims, hopeless: Hopeless, about: Means | None, keep_piles: bool = False
    ) -> None:
        # Their bounds on bales say more than their rows on piles.
        waived = {(name, rule) for name in plan.mixes for rule in MEASURED_RULES}
        self.problem = build_problem(plan.application, plan.settings, waived=waived)
        self.model = Model(self.problem, ANYTHING_BROKEN, whole=True)
        super().__init__(plan, aims, hopeless, about, self.model.program)
        for turn, slacks in self.model.broken.items():
            self.broken[False, turn] = slacks | self.broken[False, turn]
        if keep_piles:
            self.model.stay_near(self.problem.from_mixes(plan.mixes), 0)

    def _recipe(self, name: str, y: Ints) -> None:
        """sum of y[j, row] over a pile's rows = x[p,b], in every mix j"""
        b = [blend.name for blend in self.problem.blends].index(name)
        for pile, x in zip(self.problem.piles, self.model.x[b].tolist(), strict=True):
            for mix in y:
                self.program.require(total(mix[self.free.by_pile[pile]]) | {x: -1.0}, 0, 0)
