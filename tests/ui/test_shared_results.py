"""What browsers share, and what stays each person's own."""

import pytest

from blend.studies import replay
from blend.ui import warming, work
from blend.ui.kept_results import KeptResults
from blend.ui.widgets import md
from tests.screens import open_page, order, rerun, said, second_browser, workspace_of


@pytest.fixture
def worked_out(monkeypatch):
    """The names of the results that were worked out, and not found."""
    names, run = [], KeptResults._run

    def counted(results, key, *rest):
        names.append(key[0])
        return run(results, key, *rest)

    monkeypatch.setattr(KeptResults, "_run", counted)
    return names


def plan_of(app):
    return app.session_state["on-screen"]["sides"][1].plan


def test_a_second_browser_plans_nothing_until_its_draft_differs(worked_out):
    first = open_page("plan")
    second = second_browser(first)
    assert workspace_of(first).ledger != workspace_of(second).ledger
    assert plan_of(first) is plan_of(second)
    assert worked_out == ["plan", "sides"]

    blend, mixes = next(iter(plan_of(first).application.orders.items()))
    assert plan_of(order(second, blend, mixes + 1)).application.orders[blend] == mixes + 1
    assert plan_of(rerun(first)).application.orders[blend] == mixes


def test_a_mix_changed_by_hand_is_not_shown_to_another():
    first = open_page("plan")
    model = plan_of(first)
    blend, mix = next(iter(model.mixes.items()))
    typed = {pile: bales + 1 for pile, bales in mix.items()}
    workspace_of(first).type(by_hand={blend: typed})
    assert plan_of(rerun(first)).mixes[blend] == typed
    assert plan_of(second_browser(first)).mixes[blend] == mix


def test_the_plan_on_screen_stays_when_others_push_it_out():
    app = open_page("plan")
    shown = plan_of(app)
    work.RESULTS.clear()
    assert plan_of(rerun(app)) is shown


@pytest.mark.parametrize("sample", ["sample", "sample-hvi"])
def test_home_finds_a_warmed_sample_ready_in_either_language(sample, worked_out, monkeypatch):
    def briefly(history, *rest):
        return replay.replay_history(history[:2], *rest)

    monkeypatch.setattr(warming, "replay_history", briefly)
    warming.prepare(sample)
    assert {"plan", "replay"} <= set(worked_out)
    worked_out.clear()
    english = open_page("home", sample)
    assert "What is not proven" in said(english.markdown)
    portuguese = second_browser(english)
    workspace_of(portuguese).language = "pt_BR"
    assert not {box.value for box in rerun(portuguese).subheader} & {box.value for box in english.subheader}
    assert worked_out == []


@pytest.mark.parametrize(
    "text",
    ["Step (points)", "Should we buy this?", "Ne 30/1, 4.5%: R&D", "lot_7 - #2", "It's 2 < 3", "1.5 bales"],
)
def test_punctuation_that_markdown_leaves_alone_is_not_escaped(text):
    assert md(text) == text


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        ("*a* _b_ `c` ~d~ $e$", r"\*a\* \_b\_ \`c\` \~d\~ \$e\$"),
        ("![a](b) <b> &amp; a|b \\", r"!\[a\](b) \<b> \&amp; a\|b \\"),
        ("# a ##", r"\# a \#\#"),
        ("1. a\n - b\n> c\n2) d\n+ e\n=", "1\\. a\n \\- b\n\\> c\n2\\) d\n\\+ e\n\\="),
        (":red[a]", "\\:\u2060red\\[a\\]"),
    ],
)
def test_what_markdown_would_act_on_is_escaped(text, escaped):
    assert md(text) == escaped
