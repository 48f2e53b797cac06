"""Plans and records as JSON. This is a stored format: what it writes must stay readable."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from dataclasses import asdict, replace

from blend.domain.by_lot import by_lot
from blend.domain.case import Application
from blend.domain.plan import Plan, Shortage
from blend.domain.settings import Settings
from blend.mill.record import Record, Substitute
from blend.mill.stock import covering
from blend.mill.storage import codec
from blend.mill.storage.codec import Json

Openings = Callable[[int], Application]  # the mill's next application, as it stood at a version
_PLAIN = (
    "note",
    "author",
    "revision",
    "token",
    "product_version",
    "reason",
    "voided",
    "corrected_after",
    "corrected_at",
)


def _differences(application: Application, beside: Application | None) -> Json:
    known = codec.write_application(beside) if beside else {}
    return {
        name: part
        for name, part in codec.write_application(application).items()
        if name not in known or part != known[name]
    }


def _completed(stored: Json, beside: Application | None) -> Application:
    if beside is None:
        return codec.read_application(stored)
    return replace(
        codec.read_application(codec.write_application(beside) | stored), bale_list=beside.bale_list
    )


def as_planned(opening: Application, settings: Settings) -> Application:
    return by_lot(opening) if settings.pick_by == "lot" else opening


def write_plan(plan: Plan, beside: Application) -> Json:
    """Of the plan's application, only what differs from the one stored beside it is written."""
    return {
        "application": _differences(plan.application, beside),
        "settings": asdict(plan.settings),
        "mixes": codec.write_mixes(plan.mixes),
        "bound": plan.bound,
        "unavoidable": plan.unavoidable,
        "shortage": plan.shortage and asdict(plan.shortage),
        "laydowns": codec.write_laydowns(plan.laydowns),
    }


def read_plan(stored: Json, beside: Application) -> Plan:
    laydowns = codec.read_laydowns(stored.get("laydowns"))
    application = _completed(stored["application"], beside)
    return Plan(
        covering(application, laydowns, listed_only=True),
        Settings(**stored["settings"]),
        codec.read_mixes(stored["mixes"]),
        stored["bound"],
        stored["unavoidable"],
        stored["shortage"] and Shortage(**stored["shortage"]),
        laydowns=laydowns,
    )


def write_record(record: Record, openings: Openings | None = None) -> Json:
    """With `openings`, the stock is left to the mill's own versions. Without, the record stands alone."""
    opening = record.opening if openings else None
    beside = (
        as_planned(openings(opening), record.model.settings) if openings and opening is not None else None
    )
    model = write_plan(record.model, record.application)
    laid = record.laid and write_plan(record.laid, record.application)
    return {
        "opening": opening,
        "application": _differences(record.application, beside),
        "model": model,
        "laid": laid and {name: part for name, part in laid.items() if part != model[name]},
        "taken": [codec.write_row(row) for row in record.taken],
        "missing": [codec.write_row(row) for row in record.missing],
        "substitutes": [list(substitute) for substitute in record.substitutes],
        "from_model": sorted(record.from_model),
        "time": record.time.isoformat(),
        **{name: getattr(record, name) for name in _PLAIN},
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
        application=covering(application, chosen, listed_only=True),
        model=read_plan(stored["model"], application),
        from_model=frozenset(stored["from_model"]),
        time=datetime.datetime.fromisoformat(stored["time"]),
        laid=None if laid is None else read_plan(stored["model"] | laid, application),
        taken=tuple(map(codec.read_row, stored.get("taken", ()))),
        opening=opening,
        missing=tuple(map(codec.read_row, stored.get("missing", ()))),
        substitutes=tuple(Substitute(*substitute) for substitute in stored.get("substitutes", ())),
        **{name: stored[name] for name in _PLAIN if name in stored},
    )
