"""The mills that a person can choose from: the real one, and samples and trial copies that are theirs alone."""

from __future__ import annotations

import contextlib
import json
import re
import time
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from blend.digest import digest
from blend.domain.errors import InputError
from blend.i18n import Text
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.setting_up import from_case, set_options
from blend.mill.state import Mill
from blend.mill.storage import codec
from blend.mill.storage.database import explained
from blend.mill.storage.ledger import Conflict, Ledger, default_path
from blend.reading.cases import open_case
from blend.reports.saving import save, save_ledger

OWN, PRACTICE = "own", "practice"  # the practice ledger is where format 1 kept trials of the sample
SAMPLE_TITLES = {
    "sample": Text("Sample: a denim mill, 2005"),
    "sample-hvi": Text("Sample: HVI readings (synthetic)"),
}
IDLE_DAYS = 60  # after which a sample that was never changed is deleted


def practice_ledger(own: Ledger) -> Ledger:
    return Ledger(own.path.with_name(f"{own.path.stem}-practice{own.path.suffix}"))


@cache
def sample_mill(name: str) -> Mill:
    """Its token comes from its content, so that everybody's copy shares the results worked out on it."""
    case = open_case(name, {}).case()
    mill = from_case(Mill(sample=name), case)
    return replace(mill, token=digest(repr(mill), 32))


@dataclass(frozen=True)
class Mills:
    """A mill's key is `own`, a sample's name, or `trial-` and a number."""

    owner: str

    @property
    def own(self) -> Ledger:
        return Ledger(default_path())

    @property
    def _folder(self) -> Path:
        return self.own.path.with_name(f"{self.own.path.name}.trials") / self.owner

    def _path(self, key: str) -> Path:
        if key in (OWN, PRACTICE):
            return (self.own if key == OWN else practice_ledger(self.own)).path
        return self._folder / f"{key}.sqlite"

    def ledger(self, key: str) -> Ledger:
        return Ledger(self._path(key))

    def keys(self) -> list[str]:
        numbers = (re.fullmatch(r"trial-(\d+)", path.stem) for path in self._folder.glob("trial-*.sqlite"))
        trials = [f"trial-{number}" for number in sorted(int(match[1]) for match in numbers if match)]
        return [OWN, *SAMPLE_TITLES, *([PRACTICE] if self._path(PRACTICE).exists() else []), *trials]

    def title(self, key: str) -> Text:
        if key in SAMPLE_TITLES:
            return SAMPLE_TITLES[key]
        if key == PRACTICE:
            return Text("Trial copy: practice on the sample")
        name = ""
        with contextlib.suppress(InputError):  # a damaged file must still be there to choose, and restore
            name = self.ledger(key).name()
        if key == OWN:
            return Text("My mill: {name}", name=name) if name else Text("My mill")
        return Text("Trial copy {number}: {name}", number=key.partition("-")[2], name=name or Text("My mill"))

    def open(self, key: str) -> Ledger:
        """A sample's file is made when it is first opened."""
        ledger = self.ledger(key)
        if key in SAMPLE_TITLES and not ledger.journal(1):
            self._drop_idle()
            mill = sample_mill(key)
            with contextlib.suppress(Conflict):  # another tab has just made it
                Desk(ledger, Mill(), "").save(mill, Command.SAMPLE, token=mill.token)
        return ledger

    def copy(self, key: str, author: str) -> str:
        """Makes a trial copy, drafts included, and returns its key."""
        numbers = [int(other.partition("-")[2]) for other in self.keys() if other.startswith("trial-")]
        new, source = f"trial-{max(numbers, default=0) + 1}", self.open(key)
        with explained(str(self._folder)):
            self._folder.mkdir(parents=True, exist_ok=True)
        save_ledger(self._path(new), source.as_bytes(), source.path)
        if key in SAMPLE_TITLES:
            ledger = self.open(new)
            set_options(Desk(ledger, ledger.mill(), author), name=str(SAMPLE_TITLES[key]))
        return new

    def discard(self, key: str, desk: Desk) -> None:
        """Deletes a trial copy, or a sample's changes. The practice ledger is everybody's, so it takes the power."""
        desk.check_power(Command.RESTORE)
        if key == OWN:
            raise InputError(Text("Your own mill cannot be deleted here."))
        with explained(str(self._path(key))):
            self._path(key).unlink(missing_ok=True)

    def preferences(self) -> codec.Json:
        """The mill, the language and the name that this person last chose."""
        try:
            return dict(json.loads((self._folder / "preferences.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def prefer(self, **choices: str) -> None:
        with contextlib.suppress(OSError, InputError):  # the choice still holds in this tab
            self._folder.mkdir(parents=True, exist_ok=True)
            save(self._folder / "preferences.json", json.dumps(self.preferences() | choices).encode())

    def _drop_idle(self) -> None:
        for path in self._folder.parent.glob("*/sample*.sqlite"):
            with contextlib.suppress(OSError, InputError):
                if (
                    time.time() - path.stat().st_mtime > IDLE_DAYS * 86400
                    and len(Ledger(path).journal(2)) < 2
                ):
                    path.unlink()
