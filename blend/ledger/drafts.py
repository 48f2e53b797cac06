"""A day's work before it is recorded. Each browser's is kept in a file of its own, beside the ledger."""

from __future__ import annotations

import contextlib
import datetime
import hashlib
import json
import time
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from blend.domain.case import Application, Case, Consumption
from blend.domain.classes import Bales
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.files.dataset import Dataset
from blend.files.saving import save
from blend.ledger import codec
from blend.ledger.database import explained
from blend.ledger.record import Record, new_token
from blend.ledger.store import Ledger

KEPT_DAYS = 60


@dataclass
class Day:
    """What is typed for one record, beside the data in use."""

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
        """A blend with nothing typed repeats its previous mix."""
        application = model.application
        mixes = {
            b.name: self.team.get(b.name, application.previous.get(b.name, {})) for b in application.ordered
        }
        return Plan(application, model.settings, mixes)

    def released(self, model: Plan) -> frozenset[str]:
        return frozenset(self.from_model).intersection(model.mixes)

    def record(self, model: Plan) -> Record:
        planned = replace(model.application, number=self.number, date=self.date, consumed=None, lots=())
        chosen = Consumption.of_mixes(self.team_plan(model).mixes, planned.orders)
        return Record(
            replace(planned, consumed=chosen),
            replace(model, application=planned),
            self.released(model),
            self.note.strip(),
            self.author.strip(),
            self.corrects + 1,
            self.token,
        )


def _path(ledger: Ledger, owner: str) -> Path:
    return (
        ledger.path.with_name(f"{ledger.path.name}.drafts")
        / f"{hashlib.sha256(owner.encode()).hexdigest()[:32]}.json"
    )


def keep_draft(
    ledger: Ledger,
    owner: str,
    day: Day,
    application: Application,
    settings: Settings,
    sources: Mapping[str, str],
) -> None:
    content = json.dumps(
        {
            "day": vars(day)
            | {"date": day.date and day.date.isoformat(), "team": codec.write_mixes(day.team)},
            "application": codec.write_application(application),
            "settings": asdict(settings),
            "sources": dict(sources),
        }
    ).encode()
    path = _path(ledger, owner)
    with explained(str(path.parent)):
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            _drop_old(path.parent)
        elif path.read_bytes() == content:
            return
    save(path, content)


def _drop_old(folder: Path) -> None:
    for path in folder.glob("*.json"):
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > KEPT_DAYS * 86400:
                path.unlink()


def drop_draft(ledger: Ledger, owner: str) -> None:
    with contextlib.suppress(OSError):
        _path(ledger, owner).unlink()


def kept_draft(ledger: Ledger, owner: str) -> tuple[Day, Dataset] | None:
    try:
        stored = json.loads(_path(ledger, owner).read_bytes())
        own = stored["day"]
        day = Day(
            **own
            | {
                "date": own["date"] and datetime.date.fromisoformat(own["date"]),
                "team": codec.read_mixes(own["team"]),
            }
        )
        case = Case((codec.read_application(stored["application"]),), settings=Settings(**stored["settings"]))
        return day, Dataset(case, stored["sources"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
