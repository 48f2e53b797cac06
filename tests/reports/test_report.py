"""The report on a replay, and its charts."""

import html
import re

import pytest

from blend.domain.settings import Settings
from blend.i18n import speaking
from blend.reports.figures import mixes
from blend.reports.papers.report import report
from blend.studies.replay import replay_history
from blend.studies.replay_summary import MILL, MODEL
from blend.studies.scorecard import headline
from tests.cases import case, history


@pytest.fixture(scope="module")
def sample():
    return replay_history(case("sample").applications, Settings())


def test_jumps_and_micronaire_changes_are_flagged(tmp_path):
    replay = replay_history(history(tmp_path), Settings())
    sides = {MODEL: replay.model, MILL: replay.mill}

    def flagged(chart):
        return [row[:3] for row in chart.data.rows if row[-1]]

    assert flagged(mixes.means_over_time(sides, "Rosa")) == [["Micronaire", "Mill", "1"]]
    assert flagged(mixes.means_over_time(sides, "Rosa", 0.2)) == []
    assert ["Micronaire F (3.5-3.8)", "Mill", "1"] in flagged(
        mixes.shares_over_time(sides, "Rosa", "micronaire")
    )


def test_only_the_audits_breaches_get_a_cross(sample, tmp_path):
    def crossed(chart):
        return {trace.name for trace in chart.figure.data if str(trace.marker.symbol).startswith("x")}

    assert not crossed(mixes.shares_over_time({MODEL: sample.model, MILL: sample.mill}, None, "micronaire"))
    replay = replay_history(history(tmp_path), Settings())
    sides = {MODEL: replay.model, MILL: replay.mill}
    assert crossed(mixes.shares_over_time(sides, "Rosa", "micronaire")) == {"Mill: breach"}
    assert not crossed(mixes.means_over_time(sides, "Rosa"))  # a large change, but no range is set


def test_the_samples_first_page_tells_the_story_in_real_figures_only(sample):
    first = re.search(r'<section class="first">.*</section>', report(sample, "").decode(), re.S)[0]
    assert "Micronaire F began as 51% of the stock. It ended at 6%" in first
    assert "from 44% to 25% in one application" in first
    assert "against 55." in first
    assert "What is not proven" in first
    assert first.count("<figcaption>") == 2
    assert "simulated" not in first


def test_the_report_stands_alone_in_either_language(sample):
    english = report(sample, "<b>mill</b>").decode()
    assert str(headline(*sample.tallies)) in html.unescape(english)
    assert "&lt;b&gt;mill" in english
    assert not re.search(r"<(script|link|img)[^>]* (src|href)=\"http", english)
    with speaking("pt"):
        assert "Regra manual (simulada)" in report(sample, "").decode()
