"""Planning by lot: the warehouse's work beside the mixes' steadiness. Every figure is recomputed from the bales.

python -m benchmarks.lots season [SEED...] [SETTING=VALUE...]   24 applications through the stored mill
python -m benchmarks.lots even-lots [SEED...]                   40 mixes of 66 bales, on lot averages
python -m benchmarks.lots margins [SEED...]                     random draws against the stated margins
python -m benchmarks.lots company [SEED...]                     60,000 bales, by pile and by lot
python -m benchmarks.lots planted [SEED...]                     tight targets around a plan that keeps them

A folder in place of a kind is run like a season.
"""

from __future__ import annotations

import random
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

import blend
from benchmarks.measure import measured
from benchmarks.readings import SEEDS, Tally
from benchmarks.synthetic_cotton import MILLS, STEPS, write_case
from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Blend, Share
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.domain.readings import Target
from blend.domain.settings import Settings
from blend.mill.commands import moving, releases
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.setting_up import from_case
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Sides, Workday
from blend.mill.storage.ledger import Ledger
from blend.planning.methods import plan_application

FRONT = Settings(plan_by="lot", pick_by="front")


class Work:
    """What the warehouse does."""

    def __init__(self) -> None:
        self.recipes: dict[str, Counter[str | None]] = {}
        self.opened: set[str | None] = set()
        self.figures: dict[str, list[float]] = defaultdict(list)

    def add(self, plan: Plan) -> None:
        held, taken = Counter[str | None](), Counter(row.lot for row in plan.bales_taken)
        stacks, gone = defaultdict[str | None, list[bool]](list), {row.bale for row in plan.bales_taken}
        for row in plan.application.bale_list:
            held[row.lot] += row.bales
            stacks[row.lot] += [row.bale in gone] if row.bale else []
        self.opened = {lot for lot in {*self.opened, *taken} if held[lot] > taken[lot]}
        self.figures["visited"].append(len(taken))
        for stack in (stacks[lot] for lot in taken if any(stacks[lot])):
            self.figures["in the way"].append(int(np.flatnonzero(stack)[-1]) + 1 - sum(stack))
        for name, laid in plan.laydowns.items():
            for recipe in (Counter(row.lot for row in bales) for bales in laid):
                self.figures["lots"].append(len(recipe))
                self.figures["singles"].append(
                    sum(n == 1 and held[lot] > taken[lot] for lot, n in recipe.items())
                )
                if name in self.recipes:
                    self.figures["changeover"].append(
                        100 * (recipe - self.recipes[name]).total() / recipe.total()
                    )
                self.recipes[name] = recipe


def season(folder: Path, settings: Settings) -> str:
    case, tally, work = blend.read_case(folder), Tally({}), Work()
    with tempfile.TemporaryDirectory() as scratch:
        ledger = Ledger(Path(scratch) / "mill.sqlite")

        def desk() -> Desk:
            return Desk(ledger, ledger.mill(), "benchmark")

        desk().save(from_case(ledger.mill(), replace(case, settings=settings)), Command.LOAD)
        for number in range(1, max(case.coming_orders) + 1):
            if number in case.deliveries:
                moving.receive_expected(desk(), number)
            began = time.perf_counter()
            plan = Workday(ledger.mill(), Draft(number)).model_plan()
            tally.seconds.append(time.perf_counter() - began)
            tally.add(plan)
            work.add(plan)
            releases.release(desk(), Sides.of(plan), None, reason="benchmark")
    of = work.figures
    return (
        f"{tally.broken} | {tally.listed} | {fmean(of['lots']):.1f} | {max(of['lots'])} | {sum(of['singles'])} | "
        f"{fmean(of['visited']):.1f} | {fmean(of['changeover']):.1f}% | {max(of['in the way'], default=0)} | "
        f"{len(work.opened)} | {fmean(tally.changes):.3f} | {max(tally.changes):.2f} | {fmean(tally.lags):.3f} | "
        f"{fmean(tally.spreads):.2f} | {fmean(tally.seconds):.2f} | {max(tally.seconds):.2f}"
    )


def margins(folder: Path, settings: Settings) -> str:
    application, dice = blend.read_case(folder).application(), random.Random(1)
    lots = defaultdict(list)
    for row in application.bale_list:
        lots[row.lot].append(row)
    within = [
        abs(fmean(row.readings[reading] for row in drawn) - mix.means[reading]) <= mix.margins[reading]
        for mix in plan_application(application, replace(settings, pick_by="lot")).audit.measured
        for _draw in range(200)
        for drawn in [[row for lot, count in mix.lots.items() for row in dice.sample(lots[lot], count)]]
        for reading in STEPS
    ]
    return f"{100 * fmean(within):.1f}%"


def _two_days(folder: Path, settings: Settings) -> tuple[float, float, int]:
    application, seconds, breaches = blend.read_case(folder).application(), [], 0
    for _day in range(2):
        began = time.perf_counter()
        plan = plan_application(application, settings)
        seconds.append(time.perf_counter() - began)
        application, breaches = plan.next_application, breaches + len(plan.audit.breaches)
    return seconds[0], seconds[1], breaches


def company(folder: Path, settings: Settings) -> str:
    runs = [measured(_two_days, folder, each) for each in (Settings(), settings)]
    return " | ".join(
        f"{first:.1f} | {second:.1f} | {broken} | {peak:.0f}" for (first, second, broken), _s, peak in runs
    )


def _tight_around(name: str, mixes: Sequence[Sequence[ListRow]]) -> Blend:
    """Each rule leaves these mixes little room: a fifth of a step on a mean, and no lot to spare."""
    targets = {}
    for reading, step in STEPS.items():
        values = np.array([[row.readings[reading] for row in mix] for mix in mixes])
        means = values.mean(axis=1)
        targets[reading] = Target(
            means.min() - step / 5,
            means.max() + step / 5,
            np.abs(np.diff(means)).max() + step / 5,
            100 * (values.std(axis=1) / means).max() + 0.3 if reading == "micronaire" else None,
            values.min() if reading == "length" else None,
        )
    size, recipe = len(mixes[0]), Counter(row.lot for row in mixes[0])
    grower = max(Counter(row.origin for row in mixes[0]).values())
    return Blend(
        name,
        size,
        targets=targets,
        max_lot_pct=100 * max(recipe.values()) / size,
        max_lots=len(recipe),
        shares={("origin", ""): Share(max_pct=100 * grower / size)},
    )


def planted_case(application: Application, dice: random.Random) -> Application:
    """Each blend's clean plan takes a random recipe from the fronts of the lots."""
    lots = dice.sample(sorted(application.stacks), dice.randint(15, 50))
    stacks = {lot: [application.free_bales[row] for row in application.stacks[lot]] for lot in lots}
    rows, blends = BaleList(row for stack in stacks.values() for row in stack), {}
    for name in "ABC":
        own = dice.sample(lots, dice.randint(5, 12))
        recipe = [*own, *own, *dice.choices(own, k=dice.randint(0, 24))]
        blends[name] = _tight_around(name, [[stacks[lot].pop(0) for lot in recipe] for _mix in range(2)])
    return Application(1, rows.piles, blends, dict.fromkeys(blends, 2), bale_list=rows)


def planted(folder: Path, settings: Settings) -> str:
    application, clean, began = blend.read_case(folder).application(), 0, time.perf_counter()
    for case in range(20):
        clean += plan_application(planted_case(application, random.Random(case)), settings).status == "ok"
    return f"{clean} of 20 | {(time.perf_counter() - began) / 20:.1f}"


_SEASON = "rules broken | breaches listed | lots in a mix | most | single bales | lots visited | changeover | most in the way | open at the end | mean change | worst | lag | spread | seconds each | slowest"
KINDS = {
    "season": (season, "season", _SEASON),
    "even-lots": (season, "even-lots", _SEASON),
    "margins": (margins, "mill", "draws within the margins"),
    "company": (
        company,
        "company",
        " | ".join(f"by {by}: first day s | second | breaches | peak MB" for by in ("pile", "lot")),
    ),
    "planted": (planted, "mill", "clean plans found | seconds each"),
}


def main(kind: str, *arguments: str) -> None:
    pairs = (argument.split("=") for argument in arguments if "=" in argument)
    typed: dict[str, Any] = {name: float(text) if text[0].isdigit() else text for name, text in pairs}
    settings = replace(FRONT, **typed)
    run, mill, columns = KINDS.get(kind, KINDS["season"])
    print(f"| seed | {columns} |", "|---" * (columns.count("|") + 2) + "|", sep="\n")
    with tempfile.TemporaryDirectory() as scratch:
        for seed in [int(argument) for argument in arguments if "=" not in argument] or (
            SEEDS if kind in KINDS else [0]
        ):
            folder = write_case(MILLS[mill], seed, Path(scratch) / str(seed)) if kind in KINDS else Path(kind)
            print(f"| {seed} | {run(folder, settings)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
