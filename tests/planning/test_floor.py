"""The pick list and the order of the bales."""

import random
from collections import Counter
from itertools import pairwise

import pytest
from openpyxl import load_workbook

import blend
from blend.domain.classes import DEFAULT_SCHEME
from blend.planning.laydown import order_bales, with_recovered, worst_stretch
from blend.planning.picking import laydowns, mean_and_cv
from tests.cases import bales, case, folder, pile, planned
from tests.commands import run


def test_the_worst_stretch():
    assert worst_stretch([3] * 6 + [5] * 6) == 1
    assert worst_stretch([3, 5] * 6) == worst_stretch([3, 4]) == 0


@pytest.mark.parametrize("number", [1, 3, 9])
def test_the_samples_order_is_a_permutation_and_twice_as_even_as_chance(number):
    plan = planned(case("sample").application(number))
    for laydown in laydowns(plan):
        assert Counter(laydown.places) == plan.mixes[laydown.blend.name]
        assert laydown.worst_stretch < laydown.random_worst_stretch / 2


@pytest.mark.parametrize("mix", ["E05F 1", "E05F 1, E05G 1", "E05M 30", "3T5L 7"])
def test_tiny_and_uniform_mixes(mix):
    assert Counter(order_bales(bales(mix), DEFAULT_SCHEME)) == bales(mix)


def test_exception_bales_recovered_fibre_and_types_are_spread_out():
    order = order_bales(bales("3T5M 4, E05M 10, A05M 10"), DEFAULT_SCHEME)
    assert {b - a for a, b in pairwise(i for i, own in enumerate(order) if own == pile("3T5M"))} == {6}
    assert all(2 <= order[start : start + 6].count(pile("A05M")) <= 3 for start in range(19))
    assert [i for i, own in enumerate(with_recovered(order, 3)) if own is None] == [4, 13, 22]


def test_named_bales_are_balanced_never_taken_twice_and_leave_the_list(tmp_path):
    rng = random.Random(1)
    rows = [f"{n:05d},MT,{rng.uniform(3.5, 4.9):.2f},22,5" for n in range(600)]
    tables = {
        "stock": "\n".join(["bale,origin,mic,cg,category", *rows]),
        "blends": "blend,bales_per_mix\nBranca,30\nAzul,20\n",
        "demand": "blend,mixes\nBranca,6\nAzul,5\n",
        "limits": "",
        "previous": "",
    }
    path = folder(tmp_path, **tables)
    plan = planned(blend.read_case(path).application())
    laid = laydowns(plan)
    names = [bale.lot.name for laydown in laid for mix in laydown.mixes for bale in mix]
    assert len(set(names)) == len(names) == 280
    for laydown in laid:
        means = [mean_and_cv(mix)[0] for mix in laydown.mixes]
        assert max(means) - min(means) < 0.005
        assert all([bale.pile for bale in mix] == laydown.places for mix in laydown.mixes)

    assert (
        run(
            "plan", path, "--out", tmp_path / "p.xlsx", "--print", tmp_path / "p.html", "--rows", 1
        ).returncode
        == 0
    )
    assert [
        row[7]
        for row in load_workbook(tmp_path / "p.xlsx")["Bales by name"].iter_rows(min_row=2, values_only=True)
    ] == names
    assert names[-1] in (tmp_path / "p.html").read_text("utf-8")
    following = blend.read_case(tmp_path / "p.xlsx")
    assert {lot.name for lot in following.application().bale_list} == {row[:5] for row in rows} - set(names)
    assert not following.warnings
