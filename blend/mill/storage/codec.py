"""The mill's things as JSON. This is a stored format: what it writes must stay readable."""

from __future__ import annotations

import datetime
import json
import zlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from blend.domain.bale_list import Laydown, Laydowns
from blend.domain.case import Application, Blend, Consumption, Expected, Limit
from blend.domain.classes import Bales, Class, Pile, Scheme
from blend.domain.list_row import ListRow
from blend.domain.readings import Target
from blend.i18n import Text

T = TypeVar("T")
Json = dict[str, Any]
_BY_PILE = ("stock", "blocked", "prices", "locations")


def as_json(content: Any) -> str:
    return json.dumps(content, separators=(",", ":"), default=datetime.date.isoformat)


def pack(content: Any) -> bytes:
    """Compresses it, which also gives it a checksum."""
    return zlib.compress(as_json(content).encode())


def unpack(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed))


def _write_text(value: Any) -> Any:
    if isinstance(value, Text):
        return {
            "template": value.template,
            "values": {name: _write_text(part) for name, part in value.values.items()},
        }
    return value


def _read_text(stored: Any) -> Any:
    if isinstance(stored, dict):
        return Text(stored["template"], **{name: _read_text(part) for name, part in stored["values"].items()})
    return stored


def write_row(row: ListRow) -> list[Any]:
    cells = row.cells() | ({"received": row.received.isoformat()} if row.received else {})
    return [cells, row.pile, _write_text(row.held_out), row.entry]


def read_row(stored: list[Any]) -> ListRow:
    readings, pile, held_out, entry = stored
    if "received" in readings:
        readings = {**readings, "received": datetime.date.fromisoformat(readings["received"])}
    return ListRow.from_cells(readings, pile and Pile._make(pile), held_out and _read_text(held_out), entry)


def write_laydowns(laydowns: Laydowns) -> Json:
    """Each row is written once, and the mixes point to it."""
    rows = {row.key: row for laid in laydowns.values() for bales in laid for row in bales}
    index = {key: position for position, key in enumerate(rows)}
    mixes = {name: [[index[row.key] for row in bales] for bales in laid] for name, laid in laydowns.items()}
    return {"rows": [write_row(row) for row in rows.values()], "mixes": mixes}


def read_laydowns(stored: Json | None) -> dict[str, tuple[Laydown, ...]]:
    if not stored:
        return {}
    rows = [read_row(row) for row in stored["rows"]]
    return {
        name: tuple(tuple(rows[index] for index in mix) for mix in laid)
        for name, laid in stored["mixes"].items()
    }


def write_piles(by_pile: Mapping[Pile, T]) -> list[list[str | T]]:
    return [[*pile, value] for pile, value in by_pile.items()]


def read_piles(rows: list[list[Any]]) -> dict[Pile, Any]:
    return {Pile(*row[:-1]): row[-1] for row in rows}


def write_mixes(mixes: Mapping[str, Bales]) -> Json:
    return {name: write_piles(mix) for name, mix in mixes.items()}


def read_mixes(stored: Json) -> dict[str, Bales]:
    return {name: read_piles(rows) for name, rows in stored.items()}


def write_blend(blend: Blend) -> Json:
    return vars(blend) | {
        "limits": [[*item, vars(limit)] for item, limit in blend.limits.items()],
        "targets": {reading: vars(target) for reading, target in blend.targets.items()},
    }


def read_blend(stored: Json) -> Blend:
    ranges = {characteristic: tuple(ends) for characteristic, ends in stored["mean_ranges"].items()}
    limits = {(characteristic, name): Limit(**limit) for characteristic, name, limit in stored["limits"]}
    targets = {reading: Target(**target) for reading, target in stored.get("targets", {}).items()}
    return replace(Blend(**stored), mean_ranges=ranges, limits=limits, targets=targets)


def write_blends(blends: Mapping[str, Blend]) -> list[Json]:
    return [write_blend(blend) for blend in blends.values()]


def read_blends(stored: list[Json]) -> dict[str, Blend]:
    return {blend["name"]: read_blend(blend) for blend in stored}


def write_scheme(scheme: Scheme) -> list[Json]:
    return [vars(item) for item in scheme.classes]


def read_scheme(stored: list[Json]) -> Scheme:
    return Scheme(tuple(replace(Class(**item), grades=tuple(item["grades"])) for item in stored))


def write_application(application: Application) -> Json:
    """The bale list is left out: the mill's versions hold it."""
    consumed, following = application.consumed, application.following
    return {
        "number": application.number,
        "date": application.date and application.date.isoformat(),
        "orders": dict(application.orders),
        "blends": write_blends(application.blends),
        "previous": write_mixes(application.previous),
        "previous_means": application.previous_means,
        "classes": write_scheme(application.scheme),
        "consumed": consumed
        and {
            "total": write_piles(consumed.total),
            "by_blend": write_mixes(consumed.by_blend),
            "laydowns": write_laydowns(consumed.laydowns),
        },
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
        blends=read_blends(stored["blends"]),
        previous=read_mixes(stored["previous"]),
        previous_means=stored.get("previous_means", {}),
        scheme=read_scheme(stored["classes"]),
        consumed=consumed
        and Consumption(
            read_piles(consumed["total"]),
            read_mixes(consumed["by_blend"]),
            read_laydowns(consumed.get("laydowns")),
        ),
        following=following and Expected(following["orders"], read_piles(following["movements"])),
        **by_pile,
    )
