"""What a replay shows, for a reader who has never seen the planner: one class followed through the history."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from blend.domain.classes import STEADY, Bales, class_name, shares
from blend.i18n import Text, n_points
from blend.studies.headlines import Headline
from blend.studies.replay import Replay, Track
from blend.studies.scorecard import BREACHES, CHANGE, DRIFT, MOVED, VISITED, Row

INTRODUCTION = {
    Text("The problem"): Text(
        "A mill spins from a mix: a row of cotton bales of several quality classes. When a class runs low in the stock, the mixes must change suddenly, and the dyed cloth can come out striped."
    ),
    Text("What the planner changes"): Text(
        "In each round of planning (an application), it picks bales so that the stock keeps its proportions and each mix stays close to the last. It cannot make up for cotton that is not bought. Here its choices (the model) are replayed on a season's orders and deliveries."
    ),
}
DRIFT_MEANING = Text(
    "Drift is how far one application's choice of bales pulls the stock away from the proportions it had."
)
_MEANINGS = {
    "micronaire": Text("Micronaire measures how fine the fibre is, which affects how it takes dye."),
    "type": Text("Type is the cotton's colour grade."),
    "category": Text("Category is the mill's score for how well the fibre spins."),
}
GENTLE = 5  # points: a move within the usual step is not called a jump


class Course(NamedTuple):
    """One side's shares of one class, in percent."""

    stock: list[float]  # at the first opening, then at each closing
    mixes: list[float]  # of all the bales taken in each application

    @property
    def largest_jump(self) -> float:
        return max((abs(after - before) for before, after in pairwise(self.mixes)), default=0.0)


@dataclass(frozen=True)
class Story:
    replay: Replay
    characteristic: str
    name: str
    mill: Course
    model: Course

    @property
    def subject(self) -> Text:
        return (
            self.replay.history[-1].scheme.titled(self.characteristic, self.name, True)
            if self.replay.settings.by_lot
            else class_name(self.characteristic, self.name)
        )

    @property
    def headline(self) -> Text:
        if abs(self.mill.stock[-1] - self.model.stock[-1]) < MOVED.slight:
            return Text(
                "Little differs in the stock: {subject} ended at {mill:.0f}% with {choices}, and at {model:.0f}% with the model.",
                subject=self.subject,
                mill=self.mill.stock[-1],
                model=self.model.stock[-1],
                choices=self.choices,
            )
        return Text(
            "{subject} began as {opening:.0f}% of the stock. It ended at {mill:.0f}% with {choices}, and would have ended at {model:.0f}% with the model.",
            subject=self.subject,
            opening=self.mill.stock[0],
            mill=self.mill.stock[-1],
            model=self.model.stock[-1],
            choices=self.choices,
        )

    @property
    def choices(self) -> Text:
        return Text("the simulated team") if self.replay.mill_is_simulated else Text("the mill's choices")

    @property
    def consequence(self) -> Text:
        """What happened in the mixes. It claims steadier ones only where the figures shown say so."""
        if len(self.mill.mixes) == 1:
            return Text(
                "It made up {mill:.0f}% of the mixes with {choices}, and {model:.0f}% with the model. One application cannot show how the mixes change over time.",
                mill=self.mill.mixes[0],
                model=self.model.mixes[0],
                choices=self.choices,
            )
        mill, model = round(self.mill.largest_jump), round(self.model.largest_jump)
        if max(mill, model) <= GENTLE:
            return Text(
                "In the mixes, its share changed gently on both sides: by up to {mill} from one application to the next with {choices}, and {model} with the model.",
                mill=n_points(mill),
                model=model,
                choices=self.choices,
            )
        if model >= mill:
            return Text(
                "Here the model's mixes were no steadier: from one application to the next, this class's share moved by up to {model}, against {mill} with {choices}.",
                mill=mill,
                model=n_points(model),
                choices=self.choices,
            )
        before, after = max(pairwise(self.mill.mixes), key=lambda pair: abs(pair[1] - pair[0]))
        return Text(
            "With {choices}, its share of the mixes went from {before:.0f}% to {after:.0f}% in one application, while the model's never moved by more than {model}. Different cottons take dye differently, so the larger the jump, the greater the risk of stripes.",
            before=before,
            after=after,
            model=n_points(model),
            choices=self.choices,
        )

    @property
    def meaning(self) -> Text:
        return Text(
            "{meaning} Of its classes, {name} is the one in which the two sides differ most.",
            meaning=_MEANINGS[self.characteristic],
            name=self.replay.history[-1].scheme.called(
                self.characteristic, self.name, self.replay.settings.by_lot
            ),
        )


def stocks(track: Track) -> list[Bales]:
    """The first opening stock, then each closing one."""
    outcomes = list(track.outcomes.values())
    return [*(first.application.stock for first in outcomes[:1]), *(each.closing_stock for each in outcomes)]


def _courses(track: Track, characteristic: str, names: Iterable[str]) -> dict[str, Course]:
    held = [shares(stock, characteristic) for stock in stocks(track)]
    taken = [shares(outcome.audit.taken, characteristic) for outcome in track.outcomes.values()]
    return {
        name: Course([part.get(name, 0.0) for part in held], [part.get(name, 0.0) for part in taken])
        for name in names
    }


def story_of(replay: Replay) -> Story | None:
    """Follows the class whose share of the stock differs most between the sides, whichever that favours."""
    mill, model = replay.mill.only(replay.compared), replay.model.only(replay.compared)
    stories = []
    for characteristic in STEADY:
        names = sorted({pile.of(characteristic) for stock in stocks(mill) for pile in stock})
        of_mill, of_model = (_courses(track, characteristic, names) for track in (mill, model))
        stories += [Story(replay, characteristic, name, of_mill[name], of_model[name]) for name in names]

    def telling(story: Story) -> tuple[float, float]:
        gap = sum(abs(one - other) for one, other in zip(story.mill.stock, story.model.stock, strict=True))
        fall = story.mill.stock[0] - story.mill.stock[-1]  # of two that mirror each other, the one used up
        return round(gap * replay.settings.factors[story.characteristic], 6), fall

    return max(stories, key=telling, default=None)


_MEANING_OF = {
    CHANGE: Text(
        "How far the means of the readings move from one mix to the next, where 100 is the most that the blend allows."
    ),
    BREACHES: Text(
        "A breach is a mix that breaks a limit of its blend, or changes from the last mix by more than is allowed."
    ),
    MOVED: Text(
        "From the first day to the last, how far the stock's proportions moved, in the characteristic that moved most. Deliveries move them too."
    ),
    DRIFT: Text("{meaning} It measures the stock, not defects in cloth.", meaning=DRIFT_MEANING),
    VISITED: Text("The lots that the driver must go to for one day's mixes."),
}


def claims(story: Story) -> list[Headline]:
    """Three rows of the scorecard. Which they are depends on what is known, never on who is ahead."""
    rival, model = story.replay.tallies
    with_readings = rival.of_step and model.of_step
    rows = (CHANGE, MOVED, VISITED, BREACHES, DRIFT) if with_readings else (MOVED, DRIFT, BREACHES)

    def beside(row: Row) -> Text:
        if row.value(rival) is None:
            return Text("in {count} mixes", count=model.piles.count)
        return Text(
            "against {value} with {choices}: {verdict}",
            value=row.shown(rival),
            choices=story.choices,
            verdict=row.verdict(model, rival),
        )

    return [
        Headline(row.title, row.shown(model), beside(row), _MEANING_OF[row])
        for row in rows
        if row.value(model) is not None
    ][:3]
