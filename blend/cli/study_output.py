"""What `replay` and `outlook` print. It stands apart so that `plan` need not load the studies."""

from __future__ import annotations

from collections.abc import Sequence

from blend.cli.terminal import progress, show
from blend.domain.costs import stock_costing
from blend.i18n import Text, _
from blend.reports.listings import offer_listings, outlook_listings, replay_listings
from blend.reports.listings.cost_listings import worth
from blend.studies.cover import Calendar, timing
from blend.studies.ideal import ideal_stock
from blend.studies.offers import Appraisal
from blend.studies.outlook import Outlook
from blend.studies.remedies import Remedies, find_remedies
from blend.studies.replay import Replay
from blend.studies.replay_summary import caveats
from blend.studies.scorecard import headline
from blend.studies.story import claims, story_of


def show_replay(replay: Replay) -> None:
    print(headline(*replay.tallies))
    if story := story_of(replay):
        print(story.headline, story.consequence)
        for claim in claims(story):
            print(f"- {claim.label}: {claim.value}, {claim.beside}. {claim.meaning}")
    show(
        replay_listings.sides_listing(replay),
        *replay_listings.stand_in_listings(replay),
        replay_listings.applications_listing(replay),
        replay_listings.troubles_listing(replay.plans),
    )
    print(*caveats(replay), sep="\n")


def show_outlook(
    outlook: Outlook, calendar: Calendar, appraisals: Sequence[Appraisal], with_remedies: bool
) -> None:
    print(outlook.headline, *timing(outlook, calendar))
    print(*calendar.basis or [Text("For days and dates, give --pace DAYS, or dates in the demand.")])
    if calendar.pace and calendar.lead_days is None:
        print(_("To see by when to order, give --lead-time DAYS."))
    if value := stock_costing(outlook.prospect.today).cost:
        print(worth(value))
    show(outlook_listings.coming_listing(outlook, calendar), replay_listings.troubles_listing(outlook.plans))
    if appraisals:
        show(
            offer_listings.offers_listing(appraisals, calendar),
            offer_listings.offer_means_listing(appraisals),
        )
    if with_remedies:
        _show_remedies_as_found(outlook, calendar)
    show(
        outlook_listings.lasting_listing(outlook, calendar),
        outlook_listings.ideal_listing(ideal_stock(outlook.prospect)),
        outlook_listings.slack_listing(outlook.prospect.today),
    )


def _show_remedies_as_found(outlook: Outlook, calendar: Calendar) -> None:
    def show_latest(so_far: Remedies) -> None:
        name, size = outlook_listings.remedies_listing(so_far).rows[-1]
        print(f"- {name}: {size}", flush=True)

    print("\n" + _("Remedies, each on its own"), flush=True)
    with progress() as report:
        remedies = find_remedies(outlook, report, show_latest)
    if remedies.purchase:
        show(outlook_listings.purchase_listing(remedies.purchase, calendar))
