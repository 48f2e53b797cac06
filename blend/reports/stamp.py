"""What a paper says about itself, besides the plan: whose it is, of what day, and whether it may be acted on."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from pathlib import Path

from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.i18n import _
from blend.shipped import SAMPLES


@dataclass(frozen=True)
class Stamp:
    mill: str = ""
    date: datetime.date = field(default_factory=datetime.date.today)
    released: bool = False  # until then it is a draft
    author: str = ""  # who released it, or made this revision
    revision: int = 1
    reason: str = ""  # why it was released with breaches, or voided
    # The blend, the mix, the position along the opener from 1, the bale that went out and the one that came in.
    substitutes: tuple[tuple[str, int, int, str, str], ...] = ()
    missing: tuple[ListRow, ...] = ()  # the bales that went out
    opener_rows: int = 2  # how many rows of bales lie before the opener
    trial: bool = False  # of a sample or a trial copy
    voided: bool = False

    @classmethod
    def draft(cls, plan: Plan, opener_rows: int = 2, source: str = "") -> Stamp:
        """For a plan that was made from files. It belongs to no stored mill, so it goes by their name."""
        date = plan.application.date or datetime.date.today()
        return cls(Path(source).name, date, opener_rows=opener_rows, trial=source in SAMPLES)

    @property
    def standing(self) -> str:
        """In a word or two, for the head of every page."""
        state = _("VOIDED") if self.voided else _("RELEASED") if self.released else _("DRAFT")
        return f"{_('TRIAL')} · {state}" if self.trial else state

    @property
    def signature(self) -> str:
        """Who answers for it. A later revision's author need not be who first released it."""
        if self.author and self.voided:
            return _("Voided by {name}", name=self.author)
        if self.revision > 1:
            return " · ".join(filter(None, [_("Revision {number:d}", number=self.revision), self.author]))
        return _("Released by {name}", name=self.author) if self.released and self.author else ""

    def file_name(self, plan: Plan) -> str:
        """Without an ending. The date goes year first, so that a folder sorts by it."""
        parts = [_("plan-{number:d}", number=plan.application.number), self.date.isoformat()]
        if self.revision > 1:
            parts.append(f"r{self.revision}")
        if self.trial:
            parts.append(_("trial"))
        if self.voided or not self.released:
            parts.append(_("voided") if self.voided else _("draft"))
        return "-".join(parts)
