"""The story of a replay, which must read right whichever side did better."""

from dataclasses import replace

import pytest

from blend.domain.case import Consumption
from blend.domain.settings import Settings
from blend.studies.replay import replay_history
from blend.studies.replay_summary import caveats
from blend.studies.scorecard import headline
from blend.studies.story import Course, claims, story_of
from tests.cases import bales, history, tiny


def one_application(taken, **options):
    return replay_history(
        [tiny("E05F 50, E05M 50", consumed=Consumption(bales(taken)), **options)], Settings()
    )


@pytest.mark.parametrize(("taken", "name"), [("E05F 10", "F"), ("E05M 10", "M")])
def test_the_class_that_the_mill_used_up_is_found(taken, name):
    story = story_of(one_application(taken))
    assert (story.characteristic, story.name) == ("micronaire", name)
    assert story.mill.stock == pytest.approx([50, 100 * 40 / 90])
    assert "ended at 44% with the mill's choices, and would have ended at 50%" in str(story.headline)
    assert "One application cannot show" in str(story.consequence)


def test_start_to_end_is_half_the_sum_of_the_moves():
    replay = one_application("E05F 10")
    assert [side.stock_moved for side in replay.tallies] == pytest.approx([50 - 100 * 40 / 90, 0])
    assert [side.stock_moved for side in replace(replay, restart=True).tallies] == [None, None]


def test_a_model_that_did_worse_is_said_to():
    replay = one_application("E05F 6, E05M 4", previous="E05F 9, E05M 1")
    assert [str(claim.beside).rpartition(": ")[2] for claim in claims(story_of(replay))[:2]] == ["worse"] * 2
    assert "worse at keeping the stock's composition" in str(headline(*replay.tallies))


def test_a_season_in_which_the_stock_hardly_moves_is_said_to_differ_little():
    today = tiny("E05F 500, E05M 500", consumed=Consumption(bales("E05F 10")))
    replay = replay_history([today], Settings())
    assert replay.drift_reduction_pct == 100
    assert str(headline(*replay.tallies)).startswith("Little differs")
    assert str(story_of(replay).headline).startswith("Little differs")


def test_steadier_mixes_are_claimed_only_where_they_were(tmp_path):
    story = story_of(replay_history(history(tmp_path), Settings()))
    assert "from 80% to 27% in one application" in str(story.consequence)
    assert "no steadier" in str(replace(story, mill=story.model, model=story.mill).consequence)
    calm = replace(story, mill=Course([50] * 3, [50, 53]), model=Course([50] * 3, [50, 51]))
    assert "gently on both sides" in str(calm.consequence)


def test_the_story_works_out_neither_the_bounds_nor_the_simulated_rule():
    replay = one_application("E05F 10")
    assert claims(story_of(replay))
    assert caveats(replay)
    assert not {"least_drifts", "simulated"} & vars(replay).keys()
