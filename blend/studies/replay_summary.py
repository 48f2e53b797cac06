"""A replay in plain words, with its caveats, and as JSON."""

from __future__ import annotations

from typing import Any

from blend.domain.plan_json import breach_json, laydowns_json, plan_json
from blend.i18n import Text
from blend.studies.replay import Replay, Track, gaps

MODEL, MILL, SIMULATED = Text("Model"), Text("Mill"), Text("Manual rule (simulated)")


def rival(replay: Replay) -> tuple[Text, Track]:
    """Whose mixes to show blend by blend: the mill's where there are any."""
    if any(outcome.mixes for outcome in replay.mill.outcomes.values()):
        return MILL, replay.mill
    return SIMULATED, replay.simulated


def headline(replay: Replay) -> Text:
    reduction, count = replay.drift_reduction_pct, len(replay.compared)
    if reduction is None:
        return Text("No application has both a plan and a real drift to compare it with.")
    if reduction < 0:
        return Text(
            "With the model, the stock would have drifted {percent:.0f}% more than it did, on average (applications compared: {count}).",
            percent=-reduction,
            count=count,
        )
    return Text(
        "With the model, the stock would have drifted {percent:.0f}% less than it did, on average (applications compared: {count}).",
        percent=reduction,
        count=count,
    )


def caveats(replay: Replay) -> list[Text]:
    model, mill = replay.model.only(replay.compared), replay.mill.only(replay.compared)
    notes = [
        Text("This is a replay on past data. It measures the stock and the mixes, not stripes in cloth.")
    ]
    if mill.drift:
        notes.append(
            Text(
                "The headline is the mean of each application's percentage. On the totals of drift it is {percent:.0f}%.",
                percent=100 * (1 - model.drift / mill.drift),
            )
        )
    if model.bales != mill.bales:
        notes.append(
            Text(
                "The mill took {mill} bales and the model {model}, as ordered. Drift grows with the bales taken: per 100 bales it is {mill_rate:.2f} for the mill and {model_rate:.2f} for the model.",
                mill=mill.bales,
                model=model.bales,
                mill_rate=mill.drift_per_100,
                model_rate=model.drift_per_100,
            )
        )
    if rival(replay)[0] == SIMULATED:
        notes.append(
            Text(
                "The mill's mixes are not known blend by blend. There, a simulated manual rule stands in for them."
            )
        )
    if replay.restart:
        notes.append(Text("The model restarts from the real opening stock at each application."))
    if replay.settings.lookahead:
        notes.append(
            Text(
                "With look-ahead, the model knew each next application's real demand and movements. In daily use it has only the expected ones."
            )
        )
    notices = dict.fromkeys(notice for plan in replay.plans for notice in plan.notices)
    return [*notes, *gaps(replay), *notices]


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
        "restart": replay.restart,
        "lookahead": replay.settings.lookahead,
        "warnings": [str(text) for text in caveats(replay)],
    }
