"""What the commands print. Results go to standard output; progress and warnings to standard error."""

from __future__ import annotations

import json
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import Progress as ProgressBar
from rich.table import Column, Table

from blend.cli.encoding import as_printed
from blend.domain.case import Case
from blend.domain.explain import notes, unapplied, verdict
from blend.domain.plan import Plan
from blend.i18n import _
from blend.planning.progress import Progress
from blend.reading.cases import CaseReader
from blend.reports.listings import cost_listings, mix_listings, plan_listings
from blend.reports.listings.listing import Listing
from blend.reports.listings.reading_listings import held_out_listing, in_figures, understood_listing

GAP = 2  # spaces between columns
LONG = 50  # rows, past which a table that goes to a file is left as wide as it is


def _console(stderr: bool = False) -> Console:
    width = None if sys.stdout.isatty() else 160
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=2, default=str, allow_nan=False))


def warn(remarks: Iterable[object]) -> None:
    for remark in remarks:
        print(_("Warning: {remark}", remark=remark), file=sys.stderr)


@contextmanager
def progress() -> Iterator[Progress]:
    with ProgressBar(
        console=_console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
        redirect_stdout=sys.stdout.isatty(),  # results that go to a file must not follow the bar
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda done, doing: bar.update(task, completed=done, description=str(doing))


def show(*listings: Listing) -> None:
    console = _console()
    for listing in listings:
        if listing.rows:
            headers, *rows = (list(map(as_printed, row)) for row in (listing.columns, *listing.text_rows))
            numeric = listing.numeric_columns
            print(f"\n{listing.title}", end="")
            if lines := _unwrapped(headers, rows, numeric, console.width):
                print("", *lines, "", sep="\n")
                continue
            columns = (
                Column(name, justify="right" if index in numeric else "left", overflow="fold")
                for index, name in enumerate(headers)
            )
            table = Table(*columns, box=box.SIMPLE_HEAD)
            for row in rows:
                table.add_row(*row)
            console.print(table)


def _unwrapped(headers: list[str], rows: list[list[str]], numeric: list[int], width: int) -> list[str]:
    """The lines of a table whose cells need no wrapping, or none. Rich would take a second over a long one."""
    words = [header.split() or [""] for header in headers]
    widths = [max(map(len, [*(row[index] for row in rows), *words[index]])) for index in range(len(headers))]
    whole = [max(cell_width, len(header)) for cell_width, header in zip(widths, headers, strict=True)]
    widths = whole if sum(whole) + GAP * len(whole) <= width else widths
    if sum(widths) + GAP * len(widths) > width and (len(rows) <= LONG or sys.stdout.isatty()):
        return []
    titles = zip_longest(
        *(textwrap.wrap(header, max(1, most)) for header, most in zip(headers, widths, strict=True)),
        fillvalue="",
    )

    def line(cells: Sequence[str]) -> str:
        padded = (
            cell.rjust(most) if index in numeric else cell.ljust(most)
            for index, (cell, most) in enumerate(zip(cells, widths, strict=True))
        )
        return (" " * GAP).join(["", *padded]).rstrip()

    return [*map(line, titles), " " * GAP + "-" * (sum(widths) + GAP * (len(widths) - 1)), *map(line, rows)]


def show_reading(reading: CaseReader, case: Case) -> None:
    print(_("The case is valid."))
    if rows := case.applications[0].bale_list:
        print(in_figures(rows))
    show(understood_listing(reading.tables.values()), *map(held_out_listing, case.applications))


def show_plan(plan: Plan) -> None:
    print(verdict(plan))
    for text in (not_applied := unapplied(plan)):
        print(text)
    warn(note for note in notes(plan) if note not in not_applied)
    if plan.mixes:
        listings = (
            plan_listings.breaches_listing,
            mix_listings.readings_listing,
            plan_listings.recipe_listing,
            plan_listings.means_listing,
            cost_listings.costs_listing,
            plan_listings.scores_listing,
        )
        show(*(listing(plan) for listing in listings))
