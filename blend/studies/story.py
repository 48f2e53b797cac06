"""What a replay shows, for a reader who has never seen the planner: one class followed through the history."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from blend.domain.classes import CHARACTERISTIC_NAMES, STEADY, Bales, class_name, shares
from blend.domain.scores import share_moves
from blend.i18n import Text, n_points
from blend.studies.headlines import Headline
from blend.studies.replay import Replay, Track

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
        return Text("a simulated rule") if self.replay.mill_is_simulated else Text("the mill's choices")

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


def composition_moved(replay: Replay, characteristic: str) -> tuple[float, float] | None:
    """For the mill and the model: half the sum of the classes' moves, first opening to last closing, in points.

    None where the model has no stock of its own to follow, or a stock ended empty.
    """
    sides = [stocks(track.only(replay.compared)) for track in (replay.mill, replay.model)]
    if replay.restart or not all(side and side[-1] for side in sides):
        return None
    mill, model = (sum(share_moves(side[0], side[-1], characteristic)) / 2 for side in sides)
    return mill, model


def _less(percent: float | None) -> Text | str:
    if percent is None:
        return "–"
    if round(percent) == 0:
        return Text("No difference")
    if percent < 0:
        return Text("{percent:.0f}% more", percent=-percent)
    return Text("{percent:.0f}% less", percent=percent)


def claims(story: Story) -> list[Headline]:
    """Each is the model against the same rival."""
    replay = story.replay
    per_application = Headline(
        Text("Drift in each application"),
        _less(replay.drift_reduction_pct),
        Text("than with {choices}", choices=story.choices),
        Text(
            "{meaning} This is the model against {choices}, on average (applications compared: {count}). It measures the stock, not defects in cloth.",
            meaning=DRIFT_MEANING,
            choices=story.choices,
            count=len(replay.compared),
        ),
    )
    return [per_application, *_start_to_end(story), _breaches(replay)]


def _start_to_end(story: Story) -> list[Headline]:
    if (moved := composition_moved(story.replay, story.characteristic)) is None:
        return []
    mill, model = moved
    others = [
        Text(
            "{name} {model:.0f} against {mill:.0f}{worse}",
            worse=Text(" (worse)") if round(pair[1]) > round(pair[0]) else "",
            name=CHARACTERISTIC_NAMES[k],
            mill=pair[0],
            model=pair[1],
        )
        for k in (*STEADY, "origin")
        if k != story.characteristic and (pair := composition_moved(story.replay, k)) and max(pair) >= 1
    ]
    meaning = Text(
        "From the first day to the last, over all its classes, the stock's proportions moved {model} with the model, against {mill:.0f}. Deliveries move them too, whoever picks the bales.",
        mill=mill,
        model=n_points(round(model)),
    )
    return [
        Headline(
            Text("{name}: change from start to end", name=CHARACTERISTIC_NAMES[story.characteristic]),
            _less(100 * (1 - model / mill) if mill > 1e-9 else None),
            Text(
                "{model}, against {mill:.0f} with {choices}",
                model=n_points(round(model)),
                mill=mill,
                choices=story.choices,
            ),
            Text("{meaning} In the others: {others}.", meaning=meaning, others=others) if others else meaning,
        )
    ]


def _breaches(replay: Replay) -> Headline:
    mill, model = (track.only(replay.compared).breaches for track in (replay.mill, replay.model))
    return Headline(
        Text("Model's breaches"),
        str(model),
        Text(
            "in {count} mixes",
            count=sum(sum(plan.application.orders.values()) for plan in replay.plans if plan.mixes),
        )
        if mill is None
        else Text("{side}: {count}.", side=replay.mill_name, count=mill),
        Text(
            "A breach is a mix that breaks a limit of its blend (its recipe), or changes from the last mix by more than is allowed. {rival}",
            rival=Text("The mill's cannot be counted, as its mixes were not recorded one by one.")
            if mill is None
            else Text(
                "{side}: {count}, counting the rules that it does not try to keep.",
                side=replay.mill_name,
                count=mill,
            )
            if replay.mill_is_simulated
            else Text("{side}: {count}.", side=replay.mill_name, count=mill),
        ),
    )
