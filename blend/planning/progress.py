"""How long work reports on itself. A listener cancels the work by raising."""

from __future__ import annotations

from collections.abc import Callable

from blend.i18n import Text

Progress = Callable[[float, Text], None]  # the part done, from 0 to 1, and what is going on


def silent(done: float, doing: Text) -> None:
    """Nobody is listening."""


def part(progress: Progress, index: int, count: int, doing: Text) -> Progress:
    """The listener for one of `count` equal parts of a job."""
    return lambda done, _detail: progress((index + done) / count, doing)
