"""A day's work before it is recorded. Each browser's is kept in files of its own, beside the ledger."""

from __future__ import annotations

import contextlib
import datetime
import hashlib
import json
import time
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Case, Consumption
from blend.domain.classes import Bales, Pile
from blend.domain.classing import ListRow
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.mill import codec
from blend.mill.database import explained
from blend.mill.record import Record, new_token
from blend.mill.store import Ledger
from blend.planning.stages import with_mixes
from blend.reading.dataset import Dataset
from blend.reports.saving import save

KEPT_DAYS = 60


@dataclass
class Day:
    """Holds what is typed for one record, beside the data in use."""

    number: int
    corrects: int = 0  # the revision that it replaces
    date: datetime.date | None = field(default_factory=datetime.date.today)
    team: dict[str, Bales] = field(default_factory=dict)
    from_model: list[str] = field(default_factory=list)
    note: str = ""
    author: str = ""
    token: str = field(default_factory=new_token)

    @property
    def typed(self) -> bool:
        return bool(self.team or self.from_model or self.note or self.corrects)

    def team_plan(self, model: Plan) -> Plan:
        """Returns the team's mixes as a plan. A blend with nothing typed repeats its previous mix."""
        application = model.application
        mixes = {
            blend.name: self.team.get(blend.name, application.previous.get(blend.name, {}))
            for blend in application.ordered
        }
        return with_mixes(Plan(application, model.settings, {}), mixes)

    def released(self, model: Plan) -> frozenset[str]:
        return frozenset(self.from_model).intersection(model.mixes)

    def record(self, model: Plan) -> Record:
        planned = replace(
            model.application, number=self.number, date=self.date, consumed=None, bale_list=BaleList()
        )
        chosen = Consumption.of_mixes(self.team_plan(model).mixes, planned.orders)
        return Record(
            replace(planned, consumed=chosen),
            replace(model, application=planned, laydowns={}),
            self.released(model),
            self.note.strip(),
            self.author.strip(),
            self.corrects + 1,
            self.token,
        )


def _paths(ledger: Ledger, owner: str) -> tuple[Path, Path]:
    """Returns one path for what is typed, and one for the data, which can be large and seldom changes."""
    folder, name = (
        ledger.path.with_name(f"{ledger.path.name}.drafts"),
        hashlib.sha256(owner.encode()).hexdigest()[:32],
    )
    return folder / f"{name}.json", folder / f"{name}-data.json"


def keep_draft(
    ledger: Ledger, owner: str, day: Day, dataset: Dataset, today: Application, settings: Settings
) -> None:
    typed = {
        "day": vars(day) | {"date": day.date and day.date.isoformat(), "team": codec.write_mixes(day.team)},
        "orders": dict(today.orders),
        "settings": asdict(settings),
        "data": [dataset.token, today.number],
    }
    path, data_path = _paths(ledger, owner)
    with explained(str(path.parent)):
        path.parent.mkdir(parents=True, exist_ok=True)
    if (before := _read(path)).get("data") != typed["data"]:
        _drop_old(path.parent)
        save(data_path, json.dumps(_data(dataset, today)).encode())
    if json.dumps(before) != (content := json.dumps(typed)):
        save(path, content.encode())


def _data(dataset: Dataset, today: Application) -> codec.Json:
    case = dataset.case
    return {
        "application": codec.write_application(today),
        "lots": [
            [dict(row.readings), row.pile, row.held_out and str(row.held_out)] for row in today.bale_list
        ],
        "coming": [[number, dict(orders)] for number, orders in case.coming_orders.items()],
        "arrivals": codec.write_mixes({str(number): bales for number, bales in case.arrivals.items()}),
        "arrival_prices": codec.write_piles(case.arrival_prices),
        "sources": dict(dataset.sources),
    }


def _read(path: Path) -> codec.Json:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _drop_old(folder: Path) -> None:
    for path in folder.glob("*.json"):
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > KEPT_DAYS * 86400:
                path.unlink()


def drop_draft(ledger: Ledger, owner: str) -> None:
    for path in _paths(ledger, owner):
        with contextlib.suppress(OSError):
            path.unlink()


def kept_draft(ledger: Ledger, owner: str) -> tuple[Day, Dataset] | None:
    typed, data = map(_read, _paths(ledger, owner))
    try:
        stored_day = typed["day"]
        day = Day(
            **stored_day
            | {
                "date": stored_day["date"] and datetime.date.fromisoformat(stored_day["date"]),
                "team": codec.read_mixes(stored_day["team"]),
            }
        )
        bale_list = tuple(
            ListRow(readings, pile and Pile(*pile), why and Text("{reason}", reason=why))
            for readings, pile, why in data["lots"]
        )
        case = Case(
            (
                replace(
                    codec.read_application(data["application"]),
                    orders=typed["orders"],
                    bale_list=BaleList(bale_list),
                ),
            ),
            dict(data["coming"]),
            {int(number): bales for number, bales in codec.read_mixes(data["arrivals"]).items()},
            codec.read_piles(data["arrival_prices"]),
            Settings(**typed["settings"]),
        )
    except (ValueError, KeyError, TypeError):
        return None
    return day, Dataset(case, data["sources"])
