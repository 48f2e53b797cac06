"""A mix's bounds under all the rules, and the rules that cannot be kept whatever is done."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from blend.domain.case import Application
from blend.domain.last_mixes import LastMix
from blend.domain.plan import Plan
from blend.domain.readings import Means
from blend.domain.rules import MEASURED_RULES, RULES
from blend.domain.rules.bounds import Bound
from blend.domain.rules.kind import Breakage, Brief, Rule
from blend.domain.rules.measured import allowed_bales
from blend.planning.bales.aims import Aims

Hopeless = Collection[tuple[str, Rule, str]]  # blend, rule and the bound's subject


def bounds_on(brief: Brief, last: LastMix, about: Means) -> list[tuple[Rule, Bound]]:
    """By pile, the recipe has settled the rules on classes already."""
    rules, brief = RULES if brief.settings.by_lot else MEASURED_RULES, brief._replace(last=last)
    return [(rule, bound) for rule in rules for bound in rule.bounds(brief, about)]


def ranked(plan: Plan, hopeless: Hopeless) -> tuple[Breakage, Breakage]:
    """The smaller is the better plan: first in the rules that can be kept, and then in all."""
    avoidable = (b for b in plan.audit.breaches if (b.blend, b.rule, b.characteristic) not in hopeless)
    return Breakage.of(avoidable), plan.audit.breakage


def _hopeless_at_destination(aims: Aims) -> Hopeless:
    """The rules that a blend could not keep even with the whole stock to itself.

    They are broken whatever is done, so no other rule is given up for their sake.
    """
    hopeless = set()
    for name, brief in aims.briefs.items():
        free, course = brief.application.free_bales, aims.courses[name]
        size, mixes, allowed = brief.blend.size, brief.mixes_ordered, free.counts * allowed_bales(brief)
        usable = allowed if allowed.sum() >= size * mixes else free.counts
        hopeless |= {
            (name, rule, bound.subject)
            for rule, bound in bounds_on(brief, brief.last, aims.as_means(course.destination))
            if bound.is_hopeless(usable, size, mixes)
        }
    return hopeless


def hopeless_rules(application: Application, aims: Aims) -> Hopeless:
    """A CV that cannot be kept near the stock's mean may well be kept among bales from one end of the stock."""
    hopeless = set(_hopeless_at_destination(aims))
    for part in aims.parameters.quantiles if hopeless else ():
        means = np.array([np.nanquantile(application.free_bales.values(r), part) for r in aims.readings])
        courses = {name: course._replace(destination=means) for name, course in aims.courses.items()}
        hopeless.intersection_update(_hopeless_at_destination(replace(aims, courses=courses)))
    return hopeless
