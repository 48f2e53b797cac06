"""A parallel run against what the mill said would convince it, and what follows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from blend.domain.settings import SETTING_NAMES
from blend.domain.tally import Figures, Tally
from blend.i18n import Text, number, shown
from blend.mill.parallel.scoreboard import Pair, totals
from blend.mill.state import Criteria
from blend.studies import scorecard
from blend.studies.scorecard import Row

State = Literal["met", "not met", "too early", "unknown"]
STATES = {
    "met": Text("✓ met"),
    "not met": Text("✗ not met"),
    "too early": Text("too early"),
    "unknown": Text("cannot be measured"),
}


class Finding(NamedTuple):
    name: str
    wish: Text
    figures: Text | str
    state: State
    remedy: Text | str = ""


@dataclass(frozen=True)
class Decision:
    pairs: Sequence[Pair]  # of the same day and stock
    criteria: Criteria

    @cached_property
    def sides(self) -> tuple[Tally, Tally]:
        return totals(self.pairs)

    @property
    def to_go(self) -> int:
        return max(0, self.criteria.applications - len(self.pairs))

    def _finding(
        self, name: str, wish: Text, row: Row | None, remedy: Text, more: int = 0, more_pct: int = 0
    ) -> Finding:
        team, model = self.sides
        if more or more_pct:
            wish = Text(
                "{wish}, with an allowance of {allowance}",
                wish=wish,
                allowance=f"{more_pct}%" if more_pct else more,
            )
        if row is None:
            return Finding(name, wish, "–", "too early" if self.to_go else "unknown")
        of_team, of_model = (row.value(side) or 0 for side in self.sides)
        holds = round(of_model, row.decimals) <= round(of_team * (1 + more_pct / 100) + more, row.decimals)
        figures = Text(
            "{score}: the model {model}, the team {team}.",
            score=row.title,
            model=row.shown(model),
            team=row.shown(team),
        )
        if self.to_go:
            return Finding(
                name,
                wish,
                Text(
                    "{figures} {so_far}",
                    figures=figures,
                    so_far=Text("On course.") if holds else Text("Behind so far."),
                ),
                "too early",
            )
        return Finding(name, wish, figures, "met" if holds else "not met", remedy)

    @property
    def findings(self) -> list[Finding]:
        criteria, rows = self.criteria, scorecard.leading_rows(*self.sides)
        enough = Text("At least {count} applications", count=criteria.applications)
        return [
            Finding("applications", enough, number(len(self.pairs)), "too early" if self.to_go else "met"),
            self._finding(
                "breaches",
                Text("No more breaches than the team"),
                rows.get(scorecard.RULES),
                Text(
                    "See on Released which rules the model broke, and whether the stock could have kept them."
                ),
                more=criteria.more_breaches,
            ),
            self._finding(
                "steadiness",
                Text("Mixes at least as steady"),
                rows.get(scorecard.STEADINESS),
                Text("For steadier mixes, lower the steps on Plan."),
                more_pct=criteria.more_change_pct,
            ),
            self._finding(
                "warehouse",
                Text("No more lots, or piles, to visit"),
                rows.get(scorecard.WAREHOUSE),
                Text(
                    "For fewer stops, plan by lot, and on Plan move “{slider}” to the right.",
                    slider=SETTING_NAMES["fewer_stops"],
                ),
                more_pct=criteria.more_lots_pct,
            ),
        ]

    @property
    def outcome(self) -> Literal["adopt", "do not adopt", "too early"]:
        states = [finding.state for finding in self.findings]
        return "too early" if self.to_go else "adopt" if set(states) == {"met"} else "do not adopt"

    @property
    def verdict(self) -> Text:
        if self.outcome == "too early":
            return Text("Too early to decide. Applications still to run: {count}.", count=self.to_go)
        if self.outcome == "adopt":
            return Text("Adopt the model: it met every criterion.")
        return Text("Do not adopt the model yet: it did not meet every criterion.")

    @property
    def what_follows(self) -> list[Text | str]:
        if self.outcome == "too early":
            return [Text("Go on with both sides, and make this report again.")]
        if self.outcome == "adopt":
            return [
                Text(
                    "Switch the parallel run off, and release the model's mixes. The team still reads each verdict, and may change any recipe."
                )
            ]
        remedies = [finding.remedy for finding in self.findings if finding.state == "not met"]
        return [
            Text("The team goes on choosing the mixes."),
            *remedies,
            Text("Then run both sides again, or sign for the difference as it is."),
        ]

    @property
    def largest_change(self) -> Text | str:
        """Stripes come of one jump, which a mean hides."""
        team, model = (sum(side.of_step.values(), Figures()).largest for side in self.sides)
        if team is None or model is None:
            return ""
        return Text(
            "The largest change from one mix to the next was {model} of the step allowed with the model, and {team} with the team.",
            model=shown(model, 0, "%"),
            team=shown(team, 0, "%"),
        )

    @property
    def warehouse_work(self) -> Text | str:
        team, model = self.sides
        if model.lots.count and team.lots.count:
            return Text(
                "In the warehouse, the model visits {visited} lots in an application against the team's {team_visited}, and lays {lots} lots in a mix against {team_lots}.",
                visited=scorecard.VISITED.shown(model),
                team_visited=scorecard.VISITED.shown(team),
                lots=scorecard.LOTS.shown(model),
                team_lots=scorecard.LOTS.shown(team),
            )
        if model.piles.count and team.piles.count:
            return Text(
                "In the warehouse, the model draws on {model} piles for a mix, against the team's {team}.",
                model=scorecard.PILES.shown(model),
                team=scorecard.PILES.shown(team),
            )
        return ""

    @property
    def origin(self) -> Text:
        """Criteria that were written once the figures were in prove less."""
        if not self.criteria.written_at and self.criteria != Criteria():  # a sample's short run
            return Text("These are the usual criteria, over fewer applications.")
        if not self.criteria.written_at:
            return Text("These are the usual criteria. The mill wrote down none of its own.")
        if before := sum(pair.summary.number < self.criteria.written_at for pair in self.pairs):
            return Text(
                "The criteria were last changed when {count} of these applications had been run.",
                count=before,
            )
        return Text("The mill wrote these criteria down before the run began.")

    def as_json(self) -> dict[str, Any]:
        """These keys are a contract: add, never rename."""
        team, model = map(scorecard.scores_json, self.sides)
        return {
            "applications": len(self.pairs),
            "team": team,
            "model": model,
            "criteria": [{"name": finding.name, "state": finding.state} for finding in self.findings],
            "decision": self.outcome,
            "message": f"{self.verdict} {scorecard.headline(*self.sides)}",
        }
