"""How steady the mixes' readings stay as the outlook rolls on.

Arguments: any of mill, lots and company (five seeds each, or one as in mill:3), sample-hvi, and case folders.
The generated cases and sample-hvi are run too, unless one of them is named or `--only` is given.

Every figure is recomputed from the bales that the plans name, and not taken from the audit.
- rules broken: of bale, mean, mean_step, cv and lot, once for each mix and reading
- change: of a mean between a blend's consecutive mixes, as a part of its step, over the readings that have one
- lag: the largest distance of a reading's mean over the bales taken from the stock's, in the stock's deviations
- spread: the deviation of the bales taken over the stock's, on average over the readings
Lag and spread are averaged over the applications, and cover the readings that have a step.
"""

from __future__ import annotations

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

import blend
from benchmarks.measure import measured
from benchmarks.synthetic_cotton import MILLS, write_case
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.domain.readings import Target
from blend.domain.settings import Settings
from blend.domain.targets import targets_in_force
from blend.planning.progress import silent
from blend.studies.outlook import Prospect

SEEDS = (101, 102, 103, 104, 105)
TOLERANCE = 1e-6


def _values(bales: Sequence[ListRow], reading: str) -> NDArray[np.float64]:
    values = np.array([row.value(reading) for row in bales], dtype=float)
    return values[~np.isnan(values)]


def _broken(values: NDArray[np.float64], target: Target, before: float | None) -> int:
    def above(value: float | None, bound: float | None) -> bool:
        return value is not None and bound is not None and bool(value > bound + TOLERANCE)

    mean = float(values.mean())
    return (
        (above(target.bale_min, values.min()) or above(values.max(), target.bale_max))
        + (above(target.min, mean) or above(mean, target.max))
        + (before is not None and above(abs(mean - before), target.max_step))
        + above(100 * values.std() / mean, target.max_cv_pct)
    )


@dataclass
class Tally:
    last_means: dict[tuple[str, str], float]
    broken: int = 0
    listed: int = 0  # breaches of any rule, by the audit
    unplanned: int = 0
    changes: list[float] = field(default_factory=list)
    lags: list[float] = field(default_factory=list)
    spreads: list[float] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)

    def add(self, plan: Plan) -> None:
        self.listed += len(plan.audit.breaches)
        self.unplanned += plan.status == "no_plan"
        stepped = set()
        for name, laydowns in plan.laydowns.items():
            rules = plan.application.blends[name]
            targets = targets_in_force(plan.application, plan.settings, rules)
            stepped |= {reading for reading, target in targets.items() if target.max_step}
            for bales in laydowns:
                largest_lot = max(Counter(row.lot for row in bales if row.lot).values(), default=0)
                self.broken += 100 * largest_lot / len(bales) > (rules.max_lot_pct or 100) + TOLERANCE
                for reading, target in targets.items():
                    values, before = _values(bales, reading), self.last_means.get((name, reading))
                    self.broken += _broken(values, target, before)
                    if target.max_step and before is not None:
                        self.changes.append(abs(values.mean() - before) / target.max_step)
                    self.last_means[name, reading] = values.mean()
        stock = [row for row in plan.application.free_bales for _bale in range(row.bales)]
        pairs = [(_values(plan.bales_taken, reading), _values(stock, reading)) for reading in stepped]
        if pairs:
            self.lags.append(max(abs(taken.mean() - held.mean()) / held.std() for taken, held in pairs))
            self.spreads.append(fmean(taken.std() / held.std() for taken, held in pairs))


def rolled(source: str) -> Tally:
    """Plans every application that the case has a demand for."""
    case = blend.read_case(source)
    today = case.application()
    horizon = max(case.coming_orders, default=today.number) - today.number + 1
    tally = Tally({(b, k): mean for b, means in today.previous_means.items() for k, mean in means.items()})
    began = time.perf_counter()
    for plan in Prospect.of(case, today, case.settings or Settings(), horizon).plans(silent):
        tally.seconds.append(time.perf_counter() - began)
        tally.add(plan)
        began = time.perf_counter()
    return tally


def _sources(names: Sequence[str], scratch: Path) -> Iterator[tuple[str, str]]:
    for name in names:
        kind, _colon, chosen = name.partition(":")
        if kind not in MILLS:
            yield Path(name).name, name
            continue
        for seed in [int(chosen)] if chosen else SEEDS:
            yield f"{kind}, seed {seed}", str(write_case(MILLS[kind], seed, scratch / f"{kind}-{seed}"))


def main() -> None:
    names, usual = [name for name in sys.argv[1:] if name != "--only"], [*MILLS, "sample-hvi"]
    if "--only" not in sys.argv and not any(name.partition(":")[0] in usual for name in names):
        names += usual
    print(
        "| case | applications | rules broken | breaches listed | mean change | worst change | lag | spread | seconds each | slowest | peak MB |"
    )
    print("|---" * 11 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for title, source in _sources(names, Path(scratch)):
            tally, _seconds, peak = measured(rolled, source)
            figures = [
                f"{len(tally.seconds)}" + (f" ({tally.unplanned} with no plan)" if tally.unplanned else ""),
                f"{tally.broken} | {tally.listed}",
                f"{fmean(tally.changes):.3f} | {max(tally.changes):.2f}" if tally.changes else " | ",
                f"{fmean(tally.lags):.3f} | {fmean(tally.spreads):.3f}" if tally.lags else " | ",
                f"{fmean(tally.seconds):.2f} | {max(tally.seconds):.2f} | {peak:.0f}",
            ]
            print("|", " | ".join([title, *figures]), "|", flush=True)


if __name__ == "__main__":
    main()
