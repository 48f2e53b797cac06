"""The model's own track: what it would have done had all its plans been released.

Each step depends on every record before it. Steps are stored, and redone from a corrected record on.
It is planned by class, and only over the releases of a parallel run.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from blend.digest import digest
from blend.domain.bale_list import BaleList
from blend.domain.case import Application
from blend.domain.classes import Bales
from blend.domain.last_mixes import LastMix
from blend.i18n import Text
from blend.mill.storage import codec
from blend.mill.storage.ledger import Ledger
from blend.mill.storage.record_codec import read_plan, write_plan
from blend.mill.summary import Scores, Summary, plan_scores
from blend.planning.methods import plan_application
from blend.planning.progress import Progress, part, silent
from blend.studies.replay import own_application


def _with_team(summaries: Sequence[Summary]) -> list[Summary]:
    return [summary for summary in summaries if summary.team and not summary.voided]


def _by_class(application: Application) -> Application:
    """Without the bales and the rules on their readings, as the track's bales would never be the mill's."""
    consumed, following = application.consumed, application.following
    return replace(
        application,
        blends={
            name: replace(blend, targets={}, max_lot_pct=None, max_lots=None, shares={})
            for name, blend in application.blends.items()
        },
        bale_list=BaleList(),
        previous_means={},
        previous_lots={},
        previous_shares={},
        open_lots=frozenset(),
        consumed=consumed and replace(consumed, laydowns={}),
        following=following and replace(following, deliveries=()),
    )


def _bases(summaries: Sequence[Summary]) -> dict[int, str]:
    chain = accumulate(
        (summary.token for summary in summaries),
        lambda basis, token: digest(basis + token),
    )
    return dict(zip((summary.number for summary in summaries), chain, strict=True))


def own_scores(ledger: Ledger, summaries: Sequence[Summary]) -> dict[int, Scores]:
    """Returns the scores of the model's own track, for the applications where it is up to date."""
    bases, steps = _bases(_with_team(summaries)), sorted(ledger.own_steps("scores").items())
    return {
        number: codec.read(scores, Scores) for number, (basis, scores) in steps if bases.get(number) == basis
    }


def catch_up(ledger: Ledger, progress: Progress = silent) -> None:
    summaries = _with_team(ledger.summaries())
    bases, done = _bases(summaries), own_scores(ledger, summaries)
    start = next(
        (index for index, summary in enumerate(summaries) if summary.number not in done), len(summaries)
    )
    carried, last_mixes = None, dict[str, Bales]()
    if start:
        before = summaries[start - 1]
        real = _by_class(ledger.revisions(before.number)[before.revision - 1].as_history)
        _basis, stored = ledger.own_steps("content", real.number)[real.number]
        carried = real, read_plan(stored["plan"], real)
        last_mixes = codec.read(stored["made"], Mapping[str, Bales])
    for index, summary in enumerate(summaries[start:]):
        record = ledger.revisions(summary.number)[summary.revision - 1]
        real = _by_class(record.as_history)
        application = own_application(real, {name: LastMix(mix) for name, mix in last_mixes.items()}, carried)
        doing = Text("Planning application {number:d}", number=record.number)
        plan = record.model
        if application != plan.application:
            plan = plan_application(
                application, plan.settings.by_class(), part(progress, index, len(summaries) - start, doing)
            )
        carried, last_mixes = (real, plan), {**last_mixes, **plan.mixes}
        content = {"plan": write_plan(plan, real), "made": codec.write(last_mixes, Mapping[str, Bales])}
        ledger.keep_own_step(
            record.number, bases[record.number], codec.write(plan_scores(plan), Scores), content
        )
