"""A plan as JSON. These keys are a contract: add, never rename."""

from __future__ import annotations

from typing import Any

from blend.domain.audit import Audit
from blend.domain.bale_list import with_recovered
from blend.domain.classes import Bales
from blend.domain.explain import chances, explain, notes, verdict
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
        "mix": breach.mix,
    }


def laydowns_json(audit: Audit) -> list[dict[str, Any]]:
    """A position counts the places along the opener from 1, those of recovered fibre too."""
    return [
        {
            "blend": name,
            "mix": mix.number,
            "kg": mix.kg,
            "lots": len(mix.lots),
            "bales": [
                {
                    "position": position,
                    "bale": row.bale,
                    "lot": row.lot,
                    "code": row.pile.code,
                    "origin": row.pile.origin,
                }
                for position, row in enumerate(
                    with_recovered(mix.bales, audit.briefs[name].blend.recovered_bales), 1
                )
                if row and row.pile
            ],
            "means": dict(mix.means),
            "cv": dict(mix.cv),
            "changeover_pct": mix.changeover_pct,
            **(
                {"margins": dict(mix.margins), "step_chance_pct": chances(audit.briefs[name], mix)}
                if mix.margins
                else {}
            ),
        }
        for name, blend_audit in audit.mixes.items()
        for mix in blend_audit.measured
    ]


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
        "laydowns": laydowns_json(audit),
        "lots_visited": audit.lots_visited,
        "breaches": breaches,
        "unavoidable": plan.unavoidable if breaches else None,
        "missing_bales": shortage.missing if shortage else 0,
        "possible_mixes": dict(shortage.possible_orders if shortage else plan.application.orders),
        "warnings": [str(text) for text in notes(plan)],
    }
