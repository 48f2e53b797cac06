"""A hard day: like breaches as one, and their remedies tried as a what-if."""

from __future__ import annotations

import streamlit as st

from blend.domain.breach_groups import BreachGroup, breach_groups
from blend.domain.explain import explain
from blend.domain.plan import Plan
from blend.i18n import Text, _
from blend.mill.commands import closing
from blend.mill.commands.desk import Command
from blend.mill.drafts import draft_steps
from blend.studies.what_if import rule_changes
from blend.ui.state import Workspace
from blend.ui.widgets import md

GROUPS_IN_SIGHT, BOX_HEIGHT = 2, 150  # more scroll in a box, so that the mixes stay on screen


def headline(group: BreachGroup) -> Text:
    what, others = explain(group.plan, group.breaches[0]).what, len(group.breaches) - 1
    return Text("{what} And {count} more like it.", what=what, count=others) if others else what


def show_breaches(workspace: Workspace, plan: Plan) -> None:
    if plan.shortage and (orders := plan.shortage.possible_orders):
        st.button(
            _("Try the orders that the stock can make"),
            icon=":material/science:",
            on_click=workspace.overwrite,
            args=(lambda draft: draft_steps.overwritten(draft, orders=orders),),
            help=_("This can be undone."),
        )
    if groups := breach_groups(plan):
        height = BOX_HEIGHT if len(groups) > GROUPS_IN_SIGHT else None
        with st.container(height=height or "content", border=True, gap="xsmall"):
            for index, group in enumerate(groups):
                _group(workspace, index, group)


def _group(workspace: Workspace, index: int, group: BreachGroup) -> None:
    day, explanations = workspace.day, group.explanations
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        worst = explanations[0]
        st.markdown(
            f"✗ {md(headline(group))} :gray[{md(worst.cause)}] **{md(worst.remedy)}**", width="stretch"
        )
        if len(explanations) > 1:
            with st.popover(_("All {count}", count=len(explanations)), type="tertiary"):
                st.markdown("\n".join(f"- {md(said.what)} {md(said.remedy)}" for said in explanations))
        if not day.record:  # a correction is held to the rules of its day
            st.button(
                _("Try it"),
                key=f"try-{index}-{hash(day.sides_key)}",
                icon=":material/science:",
                on_click=workspace.change,
                args=(lambda draft: draft_steps.trying(draft, day, group.relaxed),),
                help=_("Plan again with this change, as a what-if. The mill's rules stay as they are."),
            )


def what_if_banner(workspace: Workspace) -> None:
    if not (tried := workspace.day.tried):
        return

    def keep() -> None:
        if workspace.run(closing.keep_rules, tried):
            workspace.type(tried={})
            workspace.done = Text("The mill has these rules now.")

    changes = [text for name, new in tried.items() for text in rule_changes(workspace.mill.blends[name], new)]
    lead = _("What-if: this plan is under other rules than the mill's.")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(f"**{md(lead)}** {md('; '.join(map(str, changes)))}", icon=":material/science:")
        st.button(
            _("Keep in the mill"),
            on_click=keep,
            disabled=not workspace.may(Command.EDIT),
            help=_("For everybody, from this application on."),
        )
        st.button(_("Drop the what-if"), on_click=workspace.type, kwargs={"tried": {}})
