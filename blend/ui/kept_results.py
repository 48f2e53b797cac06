"""Results that are worked out once for everybody, and kept within a bounded memory.

A key names all that its result depends on, by content. Results are shared, so nobody may change one.
"""

from __future__ import annotations

import threading
import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from blend.i18n import Text
from blend.planning.progress import Progress, silent
from blend.ui.footprint import Footprint, footprint

T = TypeVar("T")

LEAST_KEPT = 8  # whatever their size: one page shows several, and must not push out its own
POLL_SECONDS = 0.1


@dataclass
class _Running:
    said: tuple[float, Text] = (0.0, Text("Working…"))
    waiting: int = 0
    ended: threading.Event = field(default_factory=threading.Event)


class KeptResults:
    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self.bytes = 0
        self._kept: dict[Hashable, tuple[Any, Footprint]] = {}  # the least recently used comes first
        self._holders: Counter[int] = Counter()  # how many results hold each shared part
        self._shared: dict[int, int] = {}
        self._running: dict[Hashable, _Running] = {}
        self._people = 0
        self._lock = threading.RLock()

    def find(self, key: Hashable) -> tuple[Any] | None:
        """The result in a tuple, as it may itself be None."""
        with self._lock:
            if key not in self._kept:
                return None
            self._kept[key] = self._kept.pop(key)
            return (self._kept[key][0],)

    def get(self, key: Hashable, job: Callable[[Progress], T], progress: Progress = silent) -> T:
        """Runs the job, or waits for whoever is running it. If they stop or fail, one who waited starts again."""
        while True:
            with self._lock:
                if found := self.find(key):
                    result: T = found[0]
                    return result
                if (running := self._running.get(key)) is None:
                    running = self._running[key] = _Running()
                    break
                running.waiting += 1
            try:
                while not running.ended.wait(POLL_SECONDS):
                    progress(*running.said)
            finally:
                with self._lock:
                    running.waiting -= 1
        return self._run(key, job, progress, running)

    def prepare(self, key: Hashable, job: Callable[[Progress], T], progress: Progress = silent) -> T:
        """Like `get`, for work that nobody has asked for. It pauses while people are served, unless they need it."""

        def giving_way(done: float, doing: Text) -> None:
            progress(done, doing)
            while self._people and not ((running := self._running.get(key)) and running.waiting):
                time.sleep(POLL_SECONDS)
                progress(done, doing)

        giving_way(*_Running().said)
        return self.get(key, job, giving_way)

    @contextmanager
    def serving(self) -> Iterator[None]:
        """Marks the time in which a person is waiting for something."""
        with self._lock:
            self._people += 1
        try:
            yield
        finally:
            with self._lock:
                self._people -= 1

    def clear(self) -> None:
        with self._lock:
            while self._kept:
                self._drop_oldest()

    def _run(self, key: Hashable, job: Callable[[Progress], T], progress: Progress, running: _Running) -> T:
        def report(done: float, doing: Text) -> None:
            running.said = done, doing
            progress(done, doing)

        try:
            result = job(report)
            self._keep(key, result, footprint((key, result), self._shared))
            return result
        finally:
            with self._lock:
                del self._running[key]
            running.ended.set()

    def _keep(self, key: Hashable, result: object, size: Footprint) -> None:
        with self._lock:
            self._kept[key] = result, size
            new = {part: weight for part, weight in size.shared.items() if part not in self._shared}
            self._shared |= new
            self._holders.update(size.shared.keys())
            self.bytes += size.own + sum(new.values())
            while self.bytes > self.most_bytes and len(self._kept) > LEAST_KEPT:
                self._drop_oldest()

    def _drop_oldest(self) -> None:
        _result, size = self._kept.pop(next(iter(self._kept)))
        self.bytes -= size.own
        for part in size.shared:
            self._holders[part] -= 1
            if not self._holders[part]:
                del self._holders[part]
                self.bytes -= self._shared.pop(part)
