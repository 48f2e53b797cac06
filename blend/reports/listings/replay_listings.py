"""A replay's tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from blend.domain.explain import verdict
from blend.domain.plan import Plan
from blend.domain.settings import CHOICES, Settings, entries, setting_name
from blend.i18n import Text, _
from blend.reports.listings.listing import Heading, Listing
from blend.reports.listings.plan_listings import breaches_listing
from blend.reports.listings.scorecard_listing import scorecard_listing
from blend.studies.replay import Replay, Track
from blend.studies.replay_summary import MODEL, SIMULATED, knows_blends
from blend.studies.sweeps import Trial


def applications_listing(replay: Replay) -> Listing:
    rows = []
    for plan in replay.plans:
        number = plan.application.number
        mill, model = replay.mill.outcomes.get(number), replay.model.outcomes.get(number)
        rows.append(
            [
                str(number),
                *((mill.bales, mill.audit.drift) if mill else (None, None)),
                *(
                    (model.bales, model.audit.drift, model.audit.mix_change, len(model.audit.breaches))
                    if model
                    else (None,) * 4
                ),
            ]
        )
    columns: list[Heading | str] = [
        _("Application"),
        _("Simulated rule's bales") if replay.mill_is_simulated else _("Mill's bales"),
        Heading(_("Simulated rule's drift") if replay.mill_is_simulated else _("Mill's drift"), decimals=1),
        _("Model's bales"),
        Heading(_("Model's drift"), decimals=1),
        Heading(_("Model's mix change (%)"), decimals=1),
        _("Model's breaches"),
    ]
    return Listing(_("Application by application"), columns, rows)


def _score_columns() -> list[Heading | str]:
    return [
        Heading(_("Drift"), decimals=1),
        Heading(_("Drift per 100 bales"), decimals=2),
        Heading(_("Mix change (%)"), decimals=1),
        Heading(_("Largest step (points)"), decimals=1),
        _("Breaches"),
    ]


def _scores(track: Track) -> list[float | None]:
    return [track.drift, track.drift_per_100, track.mix_change, track.largest_step, track.breaches]


def _sides(title: str, replay: Replay, sides: Mapping[Text, Track]) -> Listing:
    tallies = {str(name): track.only(replay.compared).tally(replay.settings) for name, track in sides.items()}
    listing = scorecard_listing(tallies)
    return Listing(title, listing.headings, listing.rows)


def sides_listing(replay: Replay, currency: str = "") -> Listing:
    return scorecard_listing(
        dict(zip(map(str, (replay.mill_name, MODEL)), replay.tallies, strict=True)), currency
    )


def stand_in_listings(replay: Replay) -> list[Listing]:
    """The simulated rule's scores, where it stands in for the mill's mixes. They never sit beside the mill's."""
    if knows_blends(replay):
        return []
    sides = {SIMULATED: replay.simulated, MODEL: replay.model}
    return [_sides(_("Against a simulated rule, which is not what the mill did"), replay, sides)]


def trials_listing(title: str, trials: Sequence[Trial]) -> Listing:
    rows = [
        [str(trial.label), *_scores(trial.track), trial.applications, trial.without_plan] for trial in trials
    ]
    return Listing(title, [_("Trial"), *_score_columns(), _("Applications"), _("With no plan")], rows)


def troubles_listing(plans: Sequence[Plan]) -> Listing:
    rows = []
    for plan in plans:
        troubles = [["", str(verdict(plan)), "", ""]] if plan.shortage else breaches_listing(plan).rows
        rows += [[str(plan.application.number), *row] for row in troubles]
    return Listing(
        _("Where the model breaks a rule"), [_("Application"), *breaches_listing(plans[0]).columns], rows
    )


def settings_listing(settings: Settings) -> Listing:
    rows = [
        [str(setting_name(name, subject)), str(CHOICES[name][str(value)]) if name in CHOICES else value]
        for name, subject, value in entries(settings)
    ]
    return Listing(_("Settings"), [_("Setting"), _("Value")], rows)
