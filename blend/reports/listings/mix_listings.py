"""What each mix's own bales measure, against the targets and the mix before."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from blend.domain.case import Blend
from blend.domain.measures import MeasuredMix
from blend.domain.plan import Plan
from blend.domain.readings import NO_TARGET, Target, reading_called
from blend.domain.rules import MEASURED_RULES
from blend.domain.rules.kind import Breach
from blend.i18n import _, number
from blend.reports.listings.listing import Heading, Listing

Cells = dict[tuple[str, str], object]  # by the kind of column and its reading
_KG, _LOTS, _LARGEST_LOT = ("kg", ""), ("lots", ""), ("lot", "")
_CHANGEOVER = ("changeover", "")


def measured_readings(plan: Plan) -> list[str]:
    """Those with a target come first."""
    mixes = (each for mix in plan.audit.mixes.values() for each in mix.measured)
    readings = dict.fromkeys(reading for mix in mixes for reading in mix.means)
    return sorted(readings, key=lambda reading: not _targets_on(plan, reading))


def _targets_on(plan: Plan, reading: str) -> list[Target]:
    return [brief.targets[reading] for brief in plan.audit.briefs.values() if reading in brief.targets]


def range_text(low: float | None, high: float | None) -> str:
    if low is not None and high is not None:
        return f"{number(low)}–{number(high)}"
    return f"≥ {number(low)}" if low is not None else "" if high is None else f"≤ {number(high)}"


def _headings(plan: Plan) -> dict[tuple[str, str], Heading]:
    """What is judged stands first, so that it shows without scrolling."""
    judged: dict[tuple[str, str], Heading] = {}
    others: dict[tuple[str, str], Heading] = {}
    for reading in measured_readings(plan):
        called, targets = reading_called(reading), _targets_on(plan, reading)
        columns = judged if targets else others
        columns["mean", reading] = Heading(
            str(called.title), called.decimals, _("The mean of the mix's bales.")
        )
        if reading == "micronaire" or any(target.max_cv_pct is not None for target in targets):
            help = _(
                "{reading}: the bales' standard deviation, as a part of their mean.", reading=called.title
            )
            title = _("CV %") if reading == "micronaire" else _("CV %: {reading}", reading=called.title)
            columns["cv", reading] = Heading(title, 1, help)
    whole = {
        _KG: Heading(_("kg"), 0, _("The weight of the mix's cotton.")),
        _LOTS: Heading(_("Lots"), 0, _("How many lots the mix takes from.")),
        _CHANGEOVER: Heading(
            _("Changeover (%)"), 0, _("The part of the mix's bales that the recipe before did not have.")
        ),
        _LARGEST_LOT: Heading(_("Top lot %"), 1, _("The share of the mix that its largest lot takes.")),
    }
    return judged | whole | others


def _target_rows(blend: Blend, targets: Mapping[str, Target]) -> Iterator[tuple[str, Cells]]:
    of_mix: Cells = {_LARGEST_LOT: range_text(None, blend.max_lot_pct and round(blend.max_lot_pct, 1))}
    of_mix[_LOTS] = range_text(None, blend.max_lots)
    for reading, target in targets.items():
        step = "" if target.max_step is None else f"±{number(target.max_step)}"
        of_mix["mean", reading] = "  ".join(filter(None, (range_text(target.min, target.max), step)))
        of_mix["cv", reading] = range_text(None, target.max_cv_pct)
    yield _("Target"), of_mix
    yield _("Each bale"), {("mean", k): range_text(t.bale_min, t.bale_max) for k, t in targets.items()}


def _mix_cells(mix: MeasuredMix) -> Cells:
    cells: Cells = {("mean", reading): mean for reading, mean in mix.means.items()}
    cells |= {("cv", reading): cv for reading, cv in mix.cv.items()} | {
        _KG: mix.kg,
        _CHANGEOVER: mix.changeover_pct,
    }
    if lots := mix.lots:
        cells |= {_LOTS: len(lots), _LARGEST_LOT: 100 * max(lots.values()) / len(mix.bales)}
    return cells


def _column_of(breach: Breach) -> tuple[str, str]:
    if breach.rule.name in ("lot", "lots"):
        return _LARGEST_LOT if breach.rule.name == "lot" else _LOTS
    return "cv" if breach.rule.name == "cv" else "mean", breach.characteristic


def readings_listing(plan: Plan) -> Listing:
    """A row for each mix, under its blend's targets and its mix before. It is empty without a bale list."""
    headings, rows = _headings(plan), []

    def add(blend: str, label: str, state: str, cells: Cells) -> None:
        if any(values := [cells.get(column) for column in headings]):
            rows.append([blend, label, state, *(None if value == "" else value for value in values)])

    for name, audited in plan.audit.mixes.items():
        if not audited.measured:
            continue
        brief = plan.audit.briefs[name]
        for label, cells in _target_rows(brief.blend, brief.targets):
            add(name, label, "", cells)
        add(name, _("Mix before"), "", {("mean", k): mean for k, mean in audited.measured[0].before.items()})
        for mix in audited.measured:
            cells = _mix_cells(mix)
            breaches = [breach for breach in audited.breaches if breach.mix in (None, mix.number)]
            for column in {_column_of(breach) for breach in breaches if breach.rule in MEASURED_RULES}:
                if column in headings:
                    cells[column] = f"✗ {headings[column].shown(cells.get(column))}"
            state = _("✗ breach") if breaches else _("✓ within")
            add(name, _("Mix {number:d}", number=mix.number), state, cells)
        margins = {
            (
                "mean",
                k,
            ): f"±{headings['mean', k].shown(max(mix.margins.get(k, 0) for mix in audited.measured))}"
            for k in audited.measured[0].margins
        }
        add(name, _("Margin (95%)"), "", dict(margins))
    title = _("Each mix's readings (± is the step allowed from the mix before)")
    return Listing(title, [_("Blend"), _("Mix"), _("Audit"), *headings.values()], rows).without()


def added_targets_listing(changes: Sequence[tuple[Blend, Blend]]) -> Listing:
    """What each new blend has that the old one lacks."""
    rows: list[list[object]] = []
    for old, new in changes:
        for reading, target in new.targets.items():
            had = vars(old.targets.get(reading, NO_TARGET))
            fields = ("min", "max", "max_step", "max_cv_pct")
            added = [getattr(target, field) if had[field] is None else None for field in fields]
            if any(value is not None for value in added):
                rows.append([new.name, str(reading_called(reading).title), *added, None])
        if new.max_lot_pct != old.max_lot_pct:
            rows.append([new.name, _("Share of one lot"), None, None, None, None, new.max_lot_pct])
    columns = [_("Minimum"), _("Maximum"), _("Step of the mean"), _("Maximum CV %"), _("Most of one lot %")]
    return Listing(_("Suggested targets"), [_("Blend"), _("Reading"), *columns], rows).without()
