"""What people have said about the mill's files. It is kept by each form's signature, for the next file of that form."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from blend.i18n import Text, language, speaking
from blend.mill.commands.desk import Command, Desk
from blend.mill.state import Mill
from blend.reading import matchings
from blend.reading.cases import Hints
from blend.reading.layouts.common import Hint
from blend.reading.sheet import Sheet
from blend.tables.case_format import TABLES
from blend.tables.questions import Answers, Form, Question, Said, form_of
from blend.tables.rows import Findings


class KeptAnswer(NamedTuple):
    signature: str
    topic: str
    headers: Sequence[str]  # none for a file that is known by its shape
    question: str
    answer: str


def findings_for(mill: Mill, given: Said | None = None) -> Findings:
    """Where a reading starts: nothing found yet, and all that was said about such files."""
    remembered = {
        (signature, topic): kept["value"]
        for signature, topics in mill.answers.items()
        for topic, kept in topics.items()
    }
    shared = {column for blend in mill.blends.values() for column, _value in blend.shares}
    return Findings(
        answers=Answers(given or {}, remembered),
        shared_columns=shared,
        takes_untested=bool(mill.rows) or mill.is_set_up,
        scales=mill.rows.scales,
    )


def kept_answers(mill: Mill) -> list[KeptAnswer]:
    return [
        KeptAnswer(signature, topic, kept["headers"], *kept["words"][language()])
        for signature, topics in mill.answers.items()
        for topic, kept in topics.items()
    ]


def _entry(form: Form, value: str | None, question: Text, answer: Text) -> dict[str, Any]:
    words = {}
    for spoken in ("en", "pt_BR"):
        with speaking(spoken):
            words[spoken] = [str(question), str(answer)]
    return {"value": value, "headers": list(form.headers), "words": words}


def _in_words(hint: Hint) -> Text:
    if not (table := TABLES.get(hint.table)):
        return Text("Nothing: skip it")
    pairs = [
        Text("{header} is {column}", header=header, column=table.by_name[name].title)
        for header, name in hint.columns.items()
        if name in table.by_name
    ]
    return Text("{table}: {columns}", table=table.title, columns=pairs)


def remember(
    desk: Desk, questions: Iterable[Question], sheets: Iterable[Sheet] = (), hints: Hints | None = None
) -> Desk:
    """Keeps what was answered and matched, never what was only assumed. Returns the desk to go on with."""
    kept = {signature: dict(topics) for signature, topics in desk.mill.answers.items()}
    for question in questions:
        if question.state == "answered" and question.value is not None:
            entry = _entry(question.form, question.value, question.text, question.options[question.value])
            kept.setdefault(question.form.signature, {})[question.topic] = entry
    for sheet in sheets:
        if hint := (hints or {}).get((sheet.file, sheet.name)):
            form = form_of(sheet.cell)
            topics = kept.setdefault(form.signature, {})
            topics.pop(matchings.USE_MATCHING, None)
            topics[matchings.MATCHING] = _entry(
                form, matchings.written(sheet, hint), Text("Columns matched by hand"), _in_words(hint)
            )
    return desk if kept == desk.mill.answers else replace(desk, mill=_save(desk, kept))


def forget(desk: Desk, signature: str, topic: str) -> Mill:
    rest = {name: kept for name, kept in desk.mill.answers.get(signature, {}).items() if name != topic}
    return _save(desk, {**desk.mill.answers, signature: rest})


def _save(desk: Desk, kept: Mapping[str, Any]) -> Mill:
    answers = {signature: topics for signature, topics in kept.items() if topics}
    return desk.save(replace(desk.mill, answers=answers), Command.ANSWERS)
