"""The time that a plan's workbook and print-out take, against that of reading the case and planning it."""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path

import blend
from benchmarks.measure import measured
from benchmarks.synthetic_cotton import Mill, Order, write_case
from blend.domain.settings import Settings
from blend.planning.methods import plan_application
from blend.reports.excel.workbooks import plan_workbook
from blend.reports.papers.printout import printout

MOST = 0.6  # the papers' time over the plan's
MILL = Mill(
    60_000,
    applications=2,
    orders=[Order(f"Blend {n}", 60 + 4 * n, 3 + n % 2, demanding=n % 4 == 0) for n in range(1, 15)],
    deliveries=(2,),
)


def timed_papers(source: Path) -> tuple[int, float, float, float]:
    """The bales, and the seconds for reading and planning, for the workbook and for the print-out."""
    began = time.perf_counter()
    case = blend.read_case(source)
    plan = plan_application(case.to_plan(case.application()), case.settings or Settings())
    bales, planned = sum(plan.application.stock.values()), time.perf_counter()
    plan_workbook(plan)
    written = time.perf_counter()
    printout(plan)
    return bales, planned - began, written - planned, time.perf_counter() - written


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        source, _seconds_to_write, _megabytes = measured(write_case, MILL, 1, Path(folder))
        (bales, plan, workbook, papers), _whole, megabytes = measured(timed_papers, source)
    share = (workbook + papers) / plan
    print("| bales | read and plan (s) | workbook (s) | print-out (s) | papers over plan | peak MB |")
    print("|---|---|---|---|---|---|")
    print(f"| {bales:,} | {plan:.1f} | {workbook:.1f} | {papers:.1f} | {share:.2f} | {megabytes:.0f} |")
    sys.exit(share > MOST)


if __name__ == "__main__":
    main()
