"""A plan as JSON. These keys are a contract: add, never rename."""

from __future__ import annotations

from typing import Any

from blend.domain.classes import Bales
from blend.domain.explain import explain, notes, verdict
from blend.domain.plan import Plan
from blend.domain.rules.kind import Breach


def pile_rows(bales: Bales) -> list[dict[str, Any]]:
    return [{"code": pile.code, "origin": pile.origin, "bales": count} for pile, count in bales.items()]


def breach_json(breach: Breach) -> dict[str, Any]:
    return {
        "blend": breach.blend,
        "rule": breach.rule.name,
        "characteristic": breach.characteristic,
        "class": breach.name,
        "value": breach.value,
        "min": breach.low,
        "max": breach.high,
    }


def plan_json(plan: Plan) -> dict[str, Any]:
    audit, shortage = plan.audit, plan.shortage
    breaches = []
    for breach in audit.breaches:
        said = explain(plan, breach)
        breaches.append(breach_json(breach) | {"cause": str(said.cause), "remedy": str(said.remedy)})
    return {
        "application": plan.application.number,
        "status": plan.status,
        "message": str(verdict(plan)),
        "drift": None if shortage else audit.drift,
        "mix_change": None if shortage else audit.mix_change or 0.0,
        "objective": None if shortage else audit.objective,
        "bound": plan.bound,
        "gap_pct": plan.gap_pct,
        "cost": None if shortage else plan.cost,
        "mixes": [{"blend": name, **row} for name, mix in plan.mixes.items() for row in pile_rows(mix)],
        "breaches": breaches,
        "unavoidable": plan.unavoidable if breaches else None,
        "missing_bales": shortage.missing if shortage else 0,
        "possible_mixes": dict(shortage.possible_orders if shortage else plan.application.orders),
        "warnings": [str(text) for text in notes(plan)],
    }
