"""A mix's bounds under all the rules, and the rules that cannot be kept whatever is done."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from blend.domain.case import Application
from blend.domain.readings import Means
from blend.domain.rules import MEASURED_RULES
from blend.domain.rules.bounds import Bound
from blend.domain.rules.kind import Brief, Rule
from blend.domain.rules.measured import allowed_bales
from blend.planning.bales.aims import Aims

Hopeless = Collection[tuple[str, Rule, str]]  # blend, rule and the bound's subject


def bounds_on(brief: Brief, before: Means, about: Means) -> list[tuple[Rule, Bound]]:
    return [(rule, bound) for rule in MEASURED_RULES for bound in rule.bounds(brief, before, about)]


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
            for rule, bound in bounds_on(
                brief, aims.as_means(course.start), aims.as_means(course.destination)
            )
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
