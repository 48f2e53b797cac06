"""The mixes by their readings: the table, the chart, the pick list and the suggested targets."""

from dataclasses import replace

import pytest

import blend
from benchmarks import synthetic_cotton
from blend.domain.readings import Target
from blend.reports.figures.readings import MixMean, Run, means_chart
from blend.reports.listings.floor_listings import pick_listing
from blend.reports.listings.mix_listings import added_targets_listing, readings_listing
from blend.reports.listings.plan_listings import means_listing
from blend.shipped import SAMPLE_HVI
from blend.studies.suggestions import suggested_targets
from tests.cases import planned


@pytest.fixture
def two_lots(tmp_path):
    """One mix of four takes all the stock: two bales of 4.2 and two of 4.0."""
    (tmp_path / "bale_list.csv").write_text(
        "lot,bales,micronaire,grade,category,location\nX,2,4.2,31,5,A10\nY,2,4.0,31,5,A2\n"
    )
    (tmp_path / "blends.csv").write_text("blend,bales_per_mix\nA,4\n")
    (tmp_path / "demand.csv").write_text("blend,mixes\nA,1\n")
    return blend.read_case(tmp_path).application()


def with_target(application, **target):
    rules = replace(application.blends["A"], targets={"micronaire": Target(**target)})
    return replace(application, blends={"A": rules})


def test_a_mix_stands_under_its_target_and_mix_before_with_its_breach_marked(two_lots):
    application = replace(with_target(two_lots, max=4.05), previous_means={"A": {"micronaire": 4.04}})
    plan = planned(application)
    assert readings_listing(plan).text_rows == [
        ["A", "Target", "", "≤ 4.05  ±0.1", "", "", ""],
        ["A", "Mix before", "", "4.040", "", "", ""],
        ["A", "Mix 1", "✗ breach", "✗ 4.100", "2.4", "2", "50.0"],
    ]
    assert means_listing(plan).values("Mean of") == ["Category"]


def test_lots_are_picked_by_count_in_walking_order(two_lots):
    picks = pick_listing(planned(two_lots))
    assert [picks.values(title) for title in ("Location", "Lot", "Bales")] == [
        ["A2", "A10"],
        ["Y", "X"],
        [2, 2],
    ]


def test_the_chart_marks_jumps_and_means_out_of_range_but_not_one_on_its_bound():
    target, means = Target(max=4.3, max_step=0.1), [4.0, 4.1, 4.25, 4.31]
    run = Run("plan", [MixMean(1, mix, means[mix], means[mix - 1], target) for mix in (1, 2, 3)])
    data = means_chart("A", "micronaire", [run]).data
    assert data.values("Jump") == [False, True, False]
    assert data.values("Out of range") == [False, False, True]


def test_suggestions_fill_only_the_gaps_and_the_stock_keeps_them(two_lots):
    changes = suggested_targets(with_target(two_lots, max_step=0.05))
    [(_old, new)] = changes
    target = new.targets["micronaire"]
    assert (target.max_step, target.max_cv_pct, new.max_lot_pct) == (0.05, 12, 50)
    assert 3.9 <= target.min <= 4.0 and 4.2 <= target.max <= 4.3
    assert "Step of the mean" not in added_targets_listing(changes).columns
    suggested = replace(two_lots, blends={"A": new})
    assert planned(suggested).status == "ok"
    assert not suggested_targets(suggested)


def test_the_shipped_hvi_sample_is_what_the_generator_makes(tmp_path):
    synthetic_cotton.write_case(synthetic_cotton.SAMPLE, synthetic_cotton.SAMPLE_SEED, tmp_path)
    made, shipped = (
        {f.name: f.read_text("utf-8") for f in folder.iterdir()} for folder in (tmp_path, SAMPLE_HVI)
    )
    assert [name for name in made | shipped if made.get(name) != shipped.get(name)] == []
