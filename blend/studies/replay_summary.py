"""A replay in plain words, with its caveats, and as JSON."""

from __future__ import annotations

from typing import Any

from blend.domain.plan_json import breach_json, laydowns_json, plan_json
from blend.i18n import Text
from blend.studies.replay import Replay, Track, gaps
from blend.studies.same_lots import DESCRIPTION

MODEL, MILL, SIMULATED = Text("Model"), Text("Mill"), Text("Manual rule (simulated)")


NOT_MEASURED = Text(
    "Fewer stripes, or any saving in money. This is a replay on a computer: no cloth was measured."
)


def knows_blends(replay: Replay) -> bool:
    return any(outcome.mixes for outcome in replay.mill.outcomes.values())


def rival(replay: Replay) -> tuple[Text, Track]:
    """Whose mixes to show blend by blend: the mill's where there are any."""
    return (replay.mill_name, replay.mill) if knows_blends(replay) else (SIMULATED, replay.simulated)


def unproven(replay: Replay) -> list[Text]:
    """What a reader must know before believing the claims."""
    model, mill = replay.model.only(replay.compared), replay.mill.only(replay.compared)
    notes = [NOT_MEASURED]
    if replay.mill_is_simulated:
        notes.append(Text("That the model beats a real team. {rule}", rule=DESCRIPTION))
    else:
        notes.append(
            Text(
                "That it holds in another season or mill. The mill may also have had reasons that the data do not show."
            )
        )
    if mill.bales > model.bales:
        notes.append(
            Text(
                "That all of the gap comes from the choice of bales. The mill used {mill} bales and the model the {model} ordered, which flatters the model and is no saving of cotton. Per 100 bales, drift is {mill_rate:.2f} for the mill and {model_rate:.2f} for the model.",
                mill=mill.bales,
                model=model.bales,
                mill_rate=mill.drift_per_100,
                model_rate=model.drift_per_100,
            )
        )
    if replay.settings.pick_by == "lot" and any(row.bale for row in replay.history[0].bale_list):
        notes.append(
            Text(
                "That the model is this steady bale by bale. Picking by lot, it counts each lot at its mean readings and in one pile, while the other side is measured by its own bales."
            )
        )
    if replay.settings.lookahead:
        notes.append(
            Text(
                "That daily use does as well. With look-ahead, the model knew each next application's real demand and movements."
            )
        )
    return notes


def method_notes(replay: Replay) -> list[Text]:
    model, mill = replay.model.only(replay.compared), replay.mill.only(replay.compared)
    notes = []
    if mill.drift:
        notes.append(
            Text(
                "The reduction in drift is the mean of each application's percentage. On the totals of drift it is {percent:.0f}%.",
                percent=100 * (1 - model.drift / mill.drift),
            )
        )
    if mill.bales < model.bales:
        notes.append(
            Text(
                "The mill took {mill} bales and the model {model}, as ordered. Drift grows with the bales taken: per 100 bales it is {mill_rate:.2f} for the mill and {model_rate:.2f} for the model.",
                mill=mill.bales,
                model=model.bales,
                mill_rate=mill.drift_per_100,
                model_rate=model.drift_per_100,
            )
        )
    if not knows_blends(replay):
        notes.append(
            Text(
                "The mill's mixes are not known blend by blend. There, a simulated manual rule stands in for them."
            )
        )
    if replay.restart:
        notes.append(Text("The model restarts from the real opening stock at each application."))
    notices = dict.fromkeys(notice for plan in replay.plans for notice in plan.notices)
    return [*notes, *gaps(replay), *notices]


def caveats(replay: Replay) -> list[Text]:
    return [*(Text("Not proven: {what}", what=what) for what in unproven(replay)), *method_notes(replay)]


def replay_json(replay: Replay) -> dict[str, Any]:
    """These keys are a contract: add, never rename."""
    applications = []
    for plan in replay.plans:
        real = replay.mill.outcomes.get(plan.application.number)
        applications.append(
            plan_json(plan)
            | {
                "real_drift": real.audit.drift if real else None,
                "real_laydowns": laydowns_json(real.audit) if real else [],
                "real_bales": real.bales if real else None,
                "real_mix_change": real.audit.mix_change if real else None,
                "real_breaches": [breach_json(b) for b in real.audit.breaches]
                if real and real.mixes
                else None,
            }
        )
    return {
        "applications": applications,
        "drift_reduction_pct": replay.drift_reduction_pct,
        "status": replay.status,
        "simulated": replay.mill_is_simulated,  # then every "real_" key is the simulated rule's
        "restart": replay.restart,
        "lookahead": replay.settings.lookahead,
        "warnings": [str(text) for text in caveats(replay)],
    }
