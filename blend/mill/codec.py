"""Writes and reads records as JSON. This is a stored format: what it writes must stay readable."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, TypeVar

from blend.domain.case import Application, Blend, Consumption, Expected, Limit
from blend.domain.classes import Bales, Class, Pile, Scheme
from blend.domain.plan import Plan, Shortage
from blend.domain.readings import Target
from blend.domain.settings import Settings
from blend.mill.record import Record

T = TypeVar("T")
Json = dict[str, Any]
_BY_PILE = ("stock", "blocked", "prices", "locations")


def write_piles(by_pile: Mapping[Pile, T]) -> list[list[str | T]]:
    return [[*pile, value] for pile, value in by_pile.items()]


def read_piles(rows: list[list[Any]]) -> dict[Pile, Any]:
    return {Pile(*row[:-1]): row[-1] for row in rows}


def write_mixes(mixes: Mapping[str, Bales]) -> Json:
    return {name: write_piles(mix) for name, mix in mixes.items()}


def read_mixes(stored: Json) -> dict[str, Bales]:
    return {name: read_piles(rows) for name, rows in stored.items()}


def _write_blend(blend: Blend) -> Json:
    return vars(blend) | {
        "limits": [[*item, vars(limit)] for item, limit in blend.limits.items()],
        "targets": {reading: vars(target) for reading, target in blend.targets.items()},
    }


def _read_blend(stored: Json) -> Blend:
    ranges = {characteristic: tuple(ends) for characteristic, ends in stored["mean_ranges"].items()}
    limits = {(characteristic, name): Limit(**limit) for characteristic, name, limit in stored["limits"]}
    targets = {reading: Target(**target) for reading, target in stored.get("targets", {}).items()}
    return replace(Blend(**stored), mean_ranges=ranges, limits=limits, targets=targets)


def write_application(application: Application) -> Json:
    """Writes an application without its bale list, on which no plan depends."""
    consumed, following = application.consumed, application.following
    return {
        "number": application.number,
        "date": application.date and application.date.isoformat(),
        "orders": dict(application.orders),
        "blends": [_write_blend(blend) for blend in application.blends.values()],
        "previous": write_mixes(application.previous),
        "classes": [vars(item) for item in application.scheme.classes],
        "consumed": consumed
        and {"total": write_piles(consumed.total), "by_blend": write_mixes(consumed.by_blend)},
        "following": following
        and {"orders": dict(following.orders), "movements": write_piles(following.movements)},
        **{name: write_piles(getattr(application, name)) for name in _BY_PILE},
    }


def read_application(stored: Json) -> Application:
    consumed, following = stored["consumed"], stored["following"]
    by_pile: Json = {name: read_piles(stored[name]) for name in _BY_PILE}
    return Application(
        number=stored["number"],
        date=stored["date"] and datetime.date.fromisoformat(stored["date"]),
        orders=stored["orders"],
        blends={blend["name"]: _read_blend(blend) for blend in stored["blends"]},
        previous=read_mixes(stored["previous"]),
        scheme=Scheme(tuple(Class(**item | {"grades": tuple(item["grades"])}) for item in stored["classes"])),
        consumed=consumed and Consumption(read_piles(consumed["total"]), read_mixes(consumed["by_blend"])),
        following=following and Expected(following["orders"], read_piles(following["movements"])),
        **by_pile,
    )


def write_plan(plan: Plan, beside: Application) -> Json:
    """Writes a plan, with only those parts of its application that differ from `beside`."""
    known = write_application(beside)
    return {
        "application": {
            name: part for name, part in write_application(plan.application).items() if part != known[name]
        },
        "settings": asdict(plan.settings),
        "mixes": write_mixes(plan.mixes),
        "bound": plan.bound,
        "unavoidable": plan.unavoidable,
        "shortage": plan.shortage and asdict(plan.shortage),
    }


def read_plan(stored: Json, beside: Application) -> Plan:
    return Plan(
        read_application(write_application(beside) | stored["application"]),
        Settings(**stored["settings"]),
        read_mixes(stored["mixes"]),
        stored["bound"],
        stored["unavoidable"],
        stored["shortage"] and Shortage(**stored["shortage"]),
    )


def write_record(record: Record) -> Json:
    return {
        "application": write_application(record.application),
        "model": write_plan(record.model, record.application),
        "from_model": sorted(record.from_model),
        "time": record.time.isoformat(),
        **{
            name: getattr(record, name) for name in ("note", "author", "revision", "token", "product_version")
        },
    }


def read_record(stored: Json) -> Record:
    application = read_application(stored["application"])
    decoded: Json = {
        "application": application,
        "model": read_plan(stored["model"], application),
        "from_model": frozenset(stored["from_model"]),
        "time": datetime.datetime.fromisoformat(stored["time"]),
    }
    return Record(**stored | decoded)
