"""What a file leaves open, as choices, and the answers that the mill has kept."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal

import streamlit as st

from blend.domain.errors import Remark
from blend.i18n import Text, _, language, speaking
from blend.mill.commands.desk import Command
from blend.mill.intake import answers
from blend.tables.questions import Question, Said, State
from blend.ui.state import Workspace
from blend.ui.widgets import bound, md, subtitle

MOST_HEADERS = 12
_HOLDS_ON = Text("Your answer also holds for the next file with these headers.")
_STATES: Mapping[State, tuple[Text, Literal["orange", "blue"], Text]] = {
    "open": (Text("Question"), "orange", _HOLDS_ON),
    "outdated": (Text("Question"), "orange", Text("The earlier answer does not fit this file.")),
    "assumed": (
        Text("Assumed"),
        "orange",
        Text("If it is wrong, choose another, and the file is read again."),
    ),
    "remembered": (Text("Remembered"), "blue", Text("As answered for an earlier file with these headers.")),
    "answered": (Text("Answered"), "blue", _HOLDS_ON),
}


def apart_from(questions: Iterable[Question], remarks: Iterable[Remark]) -> list[Remark]:
    """The remarks that are not drawn as choices."""
    asked = [question.remark for question in questions]
    return [remark for remark in remarks if remark not in asked]


def show_questions(
    questions: Sequence[Question], answer: Callable[[Said], None], key: str = "question"
) -> None:
    """Sheets of one form share their answer, so they are asked about once."""
    by_subject: dict[tuple[str, str], Question] = {}
    for question in sorted(questions, key=lambda question: question.value is not None):
        by_subject.setdefault((question.form.signature, question.topic), question)
    for question in by_subject.values():
        _choices(question, answer, key)


def _choices(question: Question, answer: Callable[[Said], None], key: str) -> None:
    subject, spoken = (question.form.signature, question.topic), language()
    names = {value: md(option) for value, option in question.options.items()}

    def chosen(value: str) -> None:
        with speaking(spoken):  # a callback runs before the page sets the language
            answer({subject: value})

    with st.container(border=True, gap="xsmall"):
        bound(
            st.radio,
            str(question.text),
            f"{key}-{subject}",
            question.value,
            chosen,
            options=list(names),
            format_func=names.get,
            index=None,
            horizontal=True,
        )
        badge, colour, meaning = _STATES[question.state]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.badge(str(badge), color=colour)
            st.caption(md(f"{question.place}. {meaning}"))


def kept_answers(workspace: Workspace) -> None:
    def forget(signature: str, topic: str) -> None:
        if workspace.run(answers.forget, signature, topic):
            workspace.done = Text("The answer was forgotten.")

    if kept := answers.kept_answers(workspace.mill):
        subtitle(_("Answers about files"))
    for signature, topic, headers, question, answer in kept:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            with st.container(gap="xsmall"):
                st.markdown(f"{md(question)}  \n**{md(answer)}**")
                shown = [*headers[:MOST_HEADERS], *["…"] * (len(headers) > MOST_HEADERS)]
                form = _("For files with the headers: {headers}", headers=shown)
                st.caption(md(form if headers else _("For files of the same shape, with no header row")))
            st.button(
                _("Forget"),
                key=f"forget-{signature}-{topic}",
                on_click=forget,
                args=(signature, topic),
                disabled=not workspace.may(Command.ANSWERS),
            )
