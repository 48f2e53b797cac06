"""One release as it was made, and the list of them all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from blend.domain.explain import explain, unapplied
from blend.domain.plan import Plan
from blend.i18n import _, day, language, n_bales, n_mixes
from blend.mill.commands import blocking
from blend.mill.record import Record
from blend.mill.summary import Summary
from blend.mill.views import listings, release_listings
from blend.ui import shell, work
from blend.ui.panels.plan import floor
from blend.ui.state import Workspace
from blend.ui.widgets import bound, choose, md, show_listing


@dataclass(frozen=True)
class Release:
    summary: Summary
    revisions: Sequence[Record]
    record: Record  # the revision on screen

    @property
    def latest(self) -> Record:
        return self.revisions[-1]


def open_application(number: int) -> None:
    """It is named in the page's address, so that a reload or a link opens the same one."""
    st.query_params["application"] = str(number)


def choose_release(workspace: Workspace, summaries: Sequence[Summary]) -> Release:
    by_number = {summary.number: summary for summary in reversed(summaries)}
    last = next((summary for summary in by_number.values() if not summary.voided), summaries[-1])
    asked = st.query_params.get("application")
    summary = next((summary for summary in summaries if str(summary.number) == asked), last)
    if asked and asked != str(summary.number):
        st.toast(_("The application in the address has not been released. This is the last one."))
        del st.query_params["application"]
    names = {
        number: f"{number} · {_('Voided') if other.voided else day(other.date or other.time.date())}"
        for number, other in by_number.items()
    }
    bound(
        st.selectbox,
        _("Application"),
        f"release-{hash(tuple(names.values()))}",
        summary.number,
        open_application,
        options=list(names),
        format_func=names.get,
        help=_("The release to look at, or to print again."),
        width=200,
    )
    revisions = _revisions(workspace, summary)
    index = len(revisions) - 1
    if index:
        numbers = {position: revisions[position].revision for position in range(index, -1, -1)}
        help = _("A correction keeps the revisions before it.")
        index = choose(_("Revision"), f"revision-{summary.token}", numbers, help, width=120)
    return Release(summary, revisions, revisions[index])


def _revisions(workspace: Workspace, summary: Summary) -> Sequence[Record]:
    return work.RESULTS.get(
        ("revisions", summary.token),
        lambda _progress: workspace.ledger.revisions(summary.number)[: summary.revision],
    )


def show_release(workspace: Workspace, release: Release) -> None:
    record, plan = release.record, release.record.plan
    made = release_listings.released_by(release.revisions, record)
    _say_standing(release)
    with st.container(horizontal=True, vertical_alignment="center"):
        if plan and record is release.latest:  # an earlier revision's papers would name the wrong bales
            floor.paper_buttons(plan, floor.stamp_of(workspace, record), "released")
        shell.link("plan", _("Plan the next application"))
    text = _(
        "Released by {person} on {when}, with version {version}.",
        person=made.author or _("Somebody"),
        when=listings.when(made),
        version=made.product_version,
    )
    st.caption(md(f"{text} {record.note}"))
    if release.summary.outdated and not release.summary.voided:
        st.warning(md(release_listings.OUTDATED), icon=":material/history:")
    if plan:
        _show_breaches(plan, made.reason)
    if record is release.latest and (blocked := blocking.blocked_in(workspace.mill, record)):
        text = _(
            "Mixes that are still to be laid hold blocked bales: {names}. Find them on the Data page to replace them.",
            names=blocked,
        )
        st.warning(md(text), icon=":material/lock:")


def _say_standing(release: Release) -> None:
    record, latest = release.record, release.latest
    if latest.voided:
        text = _(
            "Application {number:d} was voided by {person} on {when}, and its bales went back to the stock.",
            number=latest.number,
            person=latest.author or _("Somebody"),
            when=listings.when(latest),
        )
        reason = _("Reason: {reason}", reason=latest.reason) if latest.reason else ""
        st.error(md(f"{text} {reason}"), icon=":material/block:")
    elif record is not latest:
        text = _(
            "This is revision {revision}, which no longer holds. The floor needs revision {latest}.",
            revision=record.revision,
            latest=latest.revision,
        )
        st.warning(md(text), icon=":material/history:")
    else:
        text = _(
            "Application {number:d} is released, for {date}: {mixes}, {bales}.",
            number=record.number,
            date=day(record.application.date or record.time.date()),
            mixes=n_mixes(sum(record.as_history.orders.values())),
            bales=n_bales(
                sum(record.as_history.consumed.total.values()) if record.as_history.consumed else 0
            ),
        )
        if record.returned:
            text += " " + _("Returned: {count}.", count=n_mixes(len(record.returned)))
        verdict = _("No rule is broken.") if record.plan and not record.plan.audit.breaches else ""
        st.success(md(f"{text} {verdict}"), icon=":material/check_circle:")


def _show_breaches(plan: Plan, reason: str) -> None:
    if not_applied := unapplied(plan):
        st.warning("\n\n".join(map(md, not_applied)), icon=":material/rule:")
    if breaches := plan.audit.breaches:
        title = _("Breaches in this release: {count}.", count=len(breaches))
        title += " " + _("Reason: {reason}", reason=reason) if reason else ""
        with st.expander(md(title), icon=":material/warning:", expanded=len(breaches) <= 3):
            st.markdown("\n".join(f"- {md(explain(plan, breach).what)}" for breach in breaches))


def all_releases(workspace: Workspace, summaries: Sequence[Summary]) -> None:
    show_listing(release_listings.releases_listing(summaries))
    standing, ledger = [summary for summary in summaries if not summary.voided], workspace.ledger
    if len({summary.rules for summary in standing}) > 1:
        changes = work.latest(
            "rule-changes",
            (language(), *(summary.token for summary in standing)),
            "",
            lambda _progress: listings.dated_changes(ledger, standing),
            start=_("List the changes to blends and limits"),
        )
        if changes:
            show_listing(changes)
