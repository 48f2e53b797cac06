"""Bringing a blend's release limits toward its specification, a notch at a time."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from blend.domain.case import Blend, Limit
from blend.i18n import Text
from blend.planning.progress import Progress, part
from blend.studies.outlook import Outlook
from blend.studies.remedies import with_limits

NOTCHES = (5, 2, 1)  # points, tried in turn


@dataclass(frozen=True)
class Notch:
    blend: Blend
    points: int | None  # None if the outlook holds under none
    tightened: Blend


def slack(blend: Blend) -> list[float]:
    """How far each release limit lies outside the specification, in points."""
    ends = ((limit.min_pct, limit.spec_min_pct, 1) for limit in blend.limits.values())
    tops = ((limit.max_pct, limit.spec_max_pct, -1) for limit in blend.limits.values())
    return [
        max(0.0, sign * (wanted - released))
        for released, wanted, sign in (*ends, *tops)
        if wanted is not None
    ]


def _tighter(limit: Limit, points: int) -> Limit:
    low = (
        limit.min_pct
        if limit.spec_min_pct is None
        else min(limit.min_pct + points, limit.spec_min_pct, limit.max_pct)
    )
    low = max(low, limit.min_pct)
    high = (
        limit.max_pct if limit.spec_max_pct is None else max(limit.max_pct - points, limit.spec_max_pct, low)
    )
    return replace(limit, min_pct=low, max_pct=min(high, limit.max_pct))


def next_notches(outlook: Outlook, progress: Progress) -> list[Notch]:
    """Each blend on its own. A notch holds if every application that was clear stays clear."""
    prospect, notches = outlook.prospect, []
    loose = [
        blend
        for blend in prospect.today.blends.values()
        if any(slack(blend)) and any(blend.name in expected.orders for expected in prospect.coming)
    ]
    for index, blend in enumerate(loose):
        notch = Notch(blend, None, blend)
        tested = any(blend.name in expected.orders for expected in prospect.coming[: outlook.clear])
        for points in NOTCHES if tested else ():
            tighter = with_limits(prospect, partial(_tighter, points=points), blend.name)
            if replace(tighter, coming=tighter.coming[: outlook.clear]).holds(
                part(progress, index, len(loose), Text("Tightening {blend}", blend=blend.name))
            ):
                notch = Notch(blend, points, tighter.today.blends[blend.name])
                break
        notches.append(notch)
    return notches
