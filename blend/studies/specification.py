"""Three helpers for writing a blend's specification."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, replace

from blend.domain.case import OTHERS, Application, Blend, Limit
from blend.domain.classes import AVERAGED, CODED, Bales, Scheme, shares
from blend.domain.rules.bounds import TOLERANCE


def band_mean_range(blend: Blend, scheme: Scheme, k: str) -> tuple[float, float] | None:
    """The mean weighted by the lower limits and by the upper ones: the specification's, or else the release limits."""
    limits = {name: blend.limit(k, name) for name in blend.listed(k) if name in scheme.midpoints[k]}
    specified = any(limit.spec_max_pct is not None for limit in limits.values())
    means = []
    for end in ("spec_min_pct", "spec_max_pct") if specified else ("min_pct", "max_pct"):
        parts = {name: getattr(limit, end) or 0 for name, limit in limits.items()}
        if not (total := sum(parts.values())):
            return None
        means.append(round(sum(scheme.midpoints[k][name] * part for name, part in parts.items()) / total, 4))
    return min(means), max(means)


def with_band_means(blend: Blend, scheme: Scheme) -> Blend:
    ranges = {k: ends for k in AVERAGED if (ends := band_mean_range(blend, scheme, k))}
    return replace(blend, mean_ranges={**blend.mean_ranges, **ranges})


def without_recovered(blend: Blend, written_for: int, recovered: int) -> Blend:
    """Shares written for a mix that includes recovered fibre, as shares of its cotton alone."""
    cotton = written_for - recovered

    def scaled(limit: Limit) -> Limit:
        written = {name: share for name, share in asdict(limit).items() if share and name != "max_step_pct"}
        return replace(
            limit,
            **{
                name: min(100.0, math.floor(share * written_for / cotton + 0.5))
                for name, share in written.items()
            },
        )

    limits = {item: scaled(limit) for item, limit in blend.limits.items()} if recovered else blend.limits
    return replace(blend, size=cotton, recovered_bales=recovered, limits=limits)


def released_mixes(history: Sequence[Application], name: str) -> list[Bales]:
    """The blend's mixes that were really laid, each once."""
    released: list[Bales] = []
    for application in history:
        for mix in (application.previous.get(name), application.real_mixes.get(name)):
            if mix and mix not in released:
                released.append(mix)
    return released


def with_proposed_limits(blend: Blend, scheme: Scheme, released: Sequence[Bales]) -> Blend:
    """Release limits that span the specification and every mix released, rounded outward to whole points."""
    limits = {item: limit for item, limit in blend.limits.items() if item[0] not in CODED}
    for k in CODED:
        held = [shares(mix, k) for mix in released]
        for name in (
            *scheme.in_order(k, [*blend.listed(k), *(name for of_mix in held for name in of_mix)]),
            OTHERS,
        ):
            limit = blend.limit(k, name)
            wanted = (limit.spec_min_pct, limit.spec_std_pct, limit.spec_max_pct)
            span = [of_mix.get(name, 0) for of_mix in held] + [share for share in wanted if share is not None]
            limits[k, name] = replace(
                limit, min_pct=math.floor(min(span) + TOLERANCE), max_pct=math.ceil(max(span) - TOLERANCE)
            )
    return replace(blend, limits=limits)
