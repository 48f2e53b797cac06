"""What a person waits for, in this tree beside another commit: python -m benchmarks.waiting e8ca123

Times are by the clock, so run it on a quiet machine. Home and the sliders need the test extras and Chromium.
"""

from __future__ import annotations

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.measure import measured
from benchmarks.papers import MILL, timed_papers
from benchmarks.synthetic_cotton import write_case

ROOT = Path(__file__).resolve().parent.parent
COMPANY_RUNS = 5
PLANNED = (0, 3, 4)  # the exit statuses of a command that did its work, whatever the verdict


class Row(NamedTuple):
    what: str
    figures: Sequence[float | None]  # for each tree; None where it lacks the feature


def _seconds(tree: Path, *arguments: str | Path) -> float:
    command = [sys.executable, "-m", "blend", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(tree), "BLEND_LANG": "en"}
    began = time.perf_counter()
    done = subprocess.run(command, cwd=tree, env=environment, capture_output=True, check=False)
    if done.returncode not in PLANNED:
        sys.exit(f"{' '.join(command)} failed in {tree}:\n{done.stderr.decode(errors='replace')}")
    return time.perf_counter() - began


def _home(trees: Sequence[Path], _folder: Path) -> Iterator[Row]:
    from benchmarks.browser import home_seconds

    yield Row("Home on the sample, for a new browser (s)", [home_seconds(tree) for tree in trees])


def _papers(trees: Sequence[Path], folder: Path) -> Iterator[Row]:
    """This tree is timed from within. In the other, the papers take what `--out` and `--print` add to `plan`."""
    case, other = write_case(MILL, 1, folder / "large"), trees[0]
    bare = _seconds(other, "plan", case)
    whole = _seconds(other, "plan", case, "--out", folder / "plan.xlsx", "--print", folder / "plan.html")
    _bales, planning, workbook, printout = measured(timed_papers, case)[0]
    plans, more = (bare, planning), (whole - bare, workbook + printout)
    yield Row("reading and planning 60,000 bales and 14 blends (s)", plans)
    yield Row("its workbook and print-out, beyond that (s)", more)
    yield Row("the papers' time over the plan's", [m / plan for m, plan in zip(more, plans, strict=True)])


def _company(trees: Sequence[Path], _folder: Path) -> Iterator[Row]:
    case = ROOT / "benchmarks" / "cases" / "company"
    # In turns, so that a busy moment falls on both.
    runs = [[_seconds(tree, "plan", case) for tree in trees] for _run in range(COMPANY_RUNS)]
    yield Row("`blend plan` on `company` (s)", [median(times) for times in zip(*runs, strict=True)])


def _sliders(trees: Sequence[Path], _folder: Path) -> Iterator[Row]:
    from benchmarks.browser import slider_seconds

    def timed(tree: Path, sample: str) -> float | None:
        try:
            return slider_seconds(tree, sample)
        except ValueError:  # that commit has no such sample
            return None

    for sample in ("sample", "sample-hvi"):
        yield Row(f"a slider on `{sample}` (s)", [timed(tree, sample) for tree in trees])


def _remedies(trees: Sequence[Path], _folder: Path) -> Iterator[Row]:
    times = [_seconds(tree, "outlook", "sample", "--horizon", "7") for tree in trees]
    yield Row("the sample's outlook at horizon 7, with all remedies (s)", times)


ROWS: dict[str, Callable[[Sequence[Path], Path], Iterator[Row]]] = {
    "home": _home,
    "papers": _papers,
    "company": _company,
    "sliders": _sliders,
    "remedies": _remedies,
}


def _checked_out(commit: str, folder: Path) -> Path:
    archive, tree = folder / "other.zip", folder / "other"
    if subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=False).returncode:
        sys.exit(f"git could not extract {commit}")
    with zipfile.ZipFile(archive) as files:
        files.extractall(tree)
    return tree


def _line(row: Row) -> str:
    other, here = row.figures
    ratio = here / other if other and here is not None else None
    cells = ("–" if figure is None else f"{figure:.2f}" for figure in (other, here, ratio))
    return f"| {row.what} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="the commit to compare with")
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS), help="by default, all")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        trees = (_checked_out(arguments.commit, Path(name)), ROOT)
        for tree in trees:  # as an installation is, so that no run pays for compiling
            compileall.compile_dir(tree / "blend", quiet=1)
        print(f"| what | {arguments.commit} | this tree | ratio |\n|---|---|---|---|", flush=True)
        for chosen in arguments.rows:
            for row in ROWS[chosen](trees, Path(name)):
                print(_line(row), flush=True)


if __name__ == "__main__":
    main()
