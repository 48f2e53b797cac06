"""What a file leaves open, what a person has said about it, and how a file of the same form is known again."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

from blend.domain.errors import Place, Remark
from blend.i18n import Text
from blend.tables.cells import Cell, as_text, is_blank
from blend.tables.words import fold

ANY_FORM = ""  # the command line's answers hold for every file that it names
_TOP_ROWS, _COLUMNS = 60, 200
_WORD = re.compile(r"\W*[^\W\d_]")

State = Literal["open", "outdated", "assumed", "remembered", "answered"]
Said = Mapping[tuple[str, str], str]  # by a form's signature and the topic

_AS_ANSWERED = Text("{question} As answered: {answer}. Otherwise, choose: {choices}.")
_MESSAGES: Mapping[State, Text] = {
    "open": Text("{question} Choose one: {choices}."),
    "outdated": Text("{question} The earlier answer does not fit this file. Choose one: {choices}."),
    "assumed": Text("{question} Assumed: {answer}. Otherwise, choose: {choices}."),
    "remembered": _AS_ANSWERED,
    "answered": _AS_ANSWERED,
}


@dataclass(frozen=True)
class Form:
    """What a supplier's files share from one day to the next: their headers or, with none, their shape."""

    signature: str
    headers: tuple[str, ...]
    row: int  # of the headers; -1 with none


def spelling(header: str) -> str:
    """Punctuation stays, as it may be all that tells R$/@ from R$."""
    return fold(header).replace(" ", "")


def form_of(cell: Callable[[int, int], Cell]) -> Form:
    """The headers are the first row with most words. Titles have fewer, and so have rows of figures."""
    rows = [
        [as_text(value) for column in range(_COLUMNS) if not is_blank(value := cell(row, column))]
        for row in range(_TOP_ROWS)
    ]
    shapes = ["".join("a" if _WORD.match(text) else "9" for text in row) for row in rows]
    top = max(range(_TOP_ROWS), key=lambda row: shapes[row].count("a"))
    usual = max(filter(None, shapes), key=lambda shape: (shapes.count(shape), len(shape)), default="")
    words = shapes[top].count("a")
    if ("9" in shapes[top] and words <= usual.count("a")) or 2 * words < len(usual):
        return Form(f"#{usual}", (), -1)
    return Form("|".join(map(spelling, rows[top])), tuple(rows[top]), top)


@dataclass(frozen=True)
class Question:
    form: Form
    topic: str
    place: Place
    text: Text
    options: Mapping[str, Text]
    value: str | None  # what the file was read with
    state: State

    @property
    def remark(self) -> Remark:
        """The question as a message, for where there is nothing to click."""
        choices = [
            Text("{option} (--answer {typed})", option=option, typed=_typed(self.topic, value))
            for value, option in self.options.items()
            if value != self.value
        ]
        answer = self.options.get(self.value or "", "")
        words = _MESSAGES[self.state].template
        return Remark(Text(words, question=self.text, answer=answer, choices=choices), self.place)


def _typed(topic: str, value: str) -> str:
    return f"{topic}={value}" if re.fullmatch(r"[\w.:/-]+", topic + value) else f'"{topic}={value}"'


@dataclass(frozen=True)
class Answers:
    given: Said = field(default_factory=dict)  # about these very files
    remembered: Said = field(default_factory=dict)  # about earlier ones

    def about(self, signature: str, topic: str) -> str | None:
        return self._given_about(signature, topic) or self.remembered.get((signature, topic))

    def _given_about(self, signature: str, topic: str) -> str | None:
        return self.given.get((signature, topic), self.given.get((ANY_FORM, topic)))

    def settle(
        self,
        form: Form,
        topic: str,
        place: Place,
        text: Text,
        options: Mapping[str, Text],
        assumed: str | None,
        unfit: Collection[str],
    ) -> Question:
        def question(value: str | None, state: State) -> Question:
            return Question(form, topic, place, text, options, value, state)

        def option(said: str) -> str | None:
            return (
                said if said in options else {spelling(value): value for value in options}.get(spelling(said))
            )

        if (given := self._given_about(form.signature, topic)) is not None:
            value = option(given)
            return question(value, "open" if value is None else "answered")
        if (earlier := self.remembered.get((form.signature, topic))) is not None:
            value = option(earlier)
            return (
                question(value, "remembered")
                if value is not None and value not in unfit
                else question(None, "outdated")
            )
        return question(assumed, "open" if assumed is None else "assumed")
