"""Like breaches, told as one and relaxed together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

from blend.domain.explain import explain
from blend.domain.plan import Plan
from blend.domain.rules.kind import Breach, Brief, Explanation


@dataclass(frozen=True)
class BreachGroup:
    plan: Plan
    breaches: tuple[Breach, ...]  # the furthest out comes first

    @property
    def explanations(self) -> list[Explanation]:
        return [explain(self.plan, breach) for breach in self.breaches]

    @property
    def relaxed(self) -> Brief:
        """The blend and settings with the smallest changes under which these mixes have none of these breaches."""
        brief = self.plan.audit.briefs[self.breaches[0].blend]
        for breach in self.breaches:
            brief = breach.rule.relax(brief, breach)
        return brief


def breach_groups(plan: Plan) -> list[BreachGroup]:
    """Every breach is in one group, and the gravest groups come first."""
    alike: dict[Hashable, list[Breach]] = defaultdict(list)
    for breach in plan.audit.breaches:
        alike[breach.blend, breach.rule.name, breach.rule.likeness(breach)].append(breach)
    return [
        BreachGroup(plan, tuple(sorted(breaches, key=lambda breach: -abs(breach.value - breach.bound))))
        for breaches in alike.values()
    ]
