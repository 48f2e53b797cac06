"""The names that `blend` offers to Python programs."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from blend.domain.case import Case
from blend.domain.plan import Plan
from blend.domain.plan_json import plan_json
from blend.domain.settings import Settings
from blend.planning.methods import plan_application
from blend.reading.cases import StrPath, open_case
from blend.reading.memory import uncollected
from blend.reports.excel.workbooks import plan_workbook
from blend.reports.saving import save
from blend.studies.replay import Replay, replay_history
from blend.studies.replay_summary import replay_json
from blend.studies.same_lots import history_to_replay
from blend.tables.case_format import TABLES


class PlanResult:
    """An audited plan. The attributes are the keys of `blend plan --json`."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        content = self.to_dict()
        self.status: str = content["status"]
        self.drift: float | None = content["drift"]
        self.mix_change: float | None = content["mix_change"]
        self.objective: float | None = content["objective"]
        self.bound: float | None = content["bound"]
        self.mixes: list[Mapping[str, Any]] = content["mixes"]
        self.breaches: list[Mapping[str, Any]] = content["breaches"]

    def to_dict(self) -> dict[str, Any]:
        return plan_json(self._plan)

    def to_excel(self, path: StrPath) -> None:
        save(Path(path), plan_workbook(self._plan))


class ReplayResult:
    """The model against a history. The attributes are the keys of `blend replay --json`."""

    def __init__(self, replay: Replay) -> None:
        self._replay = replay
        content = self.to_dict()
        self.status: str = content["status"]
        self.drift_reduction_pct: float | None = content["drift_reduction_pct"]
        self.applications: list[Mapping[str, Any]] = content["applications"]

    def to_dict(self) -> dict[str, Any]:
        return replay_json(self._replay)


@uncollected()
def read_case(source: StrPath, **tables: StrPath) -> Case:
    """Read a workbook, a folder of files, "sample" or "sample-hvi". `stock=FILE` and the like replace a table."""
    if unknown := tables.keys() - TABLES.keys():
        raise TypeError(f"read_case() knows no table called {', '.join(sorted(unknown))}")
    return open_case(source, tables).case(("stock", "blends", "demand"))


def plan(case: Case, settings: Settings | None = None, *, application: int | None = None) -> PlanResult:
    """Plan one application, by default the first, with the case's saved settings unless others are given."""
    return PlanResult(
        plan_application(case.to_plan(case.application(application)), settings or case.settings or Settings())
    )


def replay(case: Case, settings: Settings | None = None, *, restart: bool = False) -> ReplayResult:
    """Replay a history. With `restart`, each application starts from the real opening stock."""
    settings = settings or case.settings or Settings()
    return ReplayResult(replay_history(history_to_replay(case, settings), settings, restart))
