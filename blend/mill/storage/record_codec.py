"""Plans and records as JSON. This is a stored format: what it writes must stay readable."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from blend.domain.by_lot import as_planned
from blend.domain.case import Application
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.mill.record import Record
from blend.mill.stock import covering
from blend.mill.storage import codec
from blend.mill.storage.codec import Json
from blend.mill.summary import Summary, summary_of

Openings = Callable[[int], Application]  # the mill's next application, as it stood at a version
_OF_PLAN = codec.kinds_of(Plan, but=("application", "notices", "refusals"))
OF_SUMMARY = codec.kinds_of(Summary, but=("number", "revision", "token", "outdated"))
_OF_RECORD = codec.kinds_of(Record, but=("application", "model", "released_plan"))


def _differences(application: Application, beside: Application | None) -> Json:
    known = codec.write(beside) if beside else {}
    return {
        name: part
        for name, part in codec.write(application).items()
        if name not in known or part != known[name]
    }


def _completed(stored: Json, beside: Application | None) -> Application:
    if beside is None:
        return codec.read(stored, Application)
    return replace(codec.read(codec.write(beside) | stored, Application), bale_list=beside.bale_list)


def write_plan(plan: Plan, beside: Application) -> Json:
    """Of the plan's application, only what differs from the one stored beside it is written."""
    return {"application": _differences(plan.application, beside), **codec.write_fields(plan, _OF_PLAN)}


def read_plan(stored: Json, beside: Application) -> Plan:
    plan = Plan(_completed(stored["application"], beside), **codec.read_fields(stored, _OF_PLAN))
    return replace(plan, application=covering(plan.application, plan.laydowns, listed_only=True))


def write_record(record: Record, openings: Openings | None = None) -> Json:
    """With `openings`, the stock is left to the mill's own versions. Without, the record stands alone."""
    opening = record.opening if openings else None
    beside = (
        as_planned(openings(opening), record.model.settings) if openings and opening is not None else None
    )
    model = write_plan(record.model, record.application)
    laid = record.released_plan and write_plan(record.released_plan, record.application)
    return codec.write_fields(record, _OF_RECORD) | {
        "opening": opening,
        "application": _differences(record.application, beside),
        "model": model,
        "laid": laid and {name: part for name, part in laid.items() if part != model[name]},
    }


def read_record(stored: Json, openings: Openings | None = None) -> Record:
    """Format 1 has no opening, bales or plan as laid."""
    opening, laid = stored.get("opening"), stored.get("laid")
    beside = None
    if openings and opening is not None:
        beside = as_planned(openings(opening), Settings(**stored["model"]["settings"]))
    application = _completed(stored["application"], beside)
    chosen = application.consumed.laydowns if application.consumed else {}
    return Record(
        covering(application, chosen, listed_only=True),
        read_plan(stored["model"], application),
        released_plan=None if laid is None else read_plan(stored["model"] | laid, application),
        **codec.read_fields(stored, _OF_RECORD),
    )


def write_summary(record: Record) -> Json:
    return codec.write_fields(summary_of(record), OF_SUMMARY)
