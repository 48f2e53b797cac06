"""The pick list and the order of the bales."""

import random
from collections import Counter
from itertools import pairwise

import pytest
from openpyxl import load_workbook

import blend
from blend.domain.bale_list import piles_of, with_recovered
from blend.domain.classes import DEFAULT_SCHEME
from blend.planning.bales.floor import placings
from blend.planning.bales.laydown import order_bales, random_worst_stretch, worst_stretch
from tests.cases import bales, case, folder, pile, planned
from tests.commands import run


def test_the_worst_stretch():
    assert worst_stretch([3] * 6 + [5] * 6) == 1
    assert worst_stretch([3, 5] * 6) == worst_stretch([3, 4]) == 0


@pytest.mark.parametrize("number", [1, 3, 9])
def test_the_samples_order_is_a_permutation_and_twice_as_even_as_chance(number):
    plan = planned(case("sample").application(number))
    for laydown in placings(plan):
        assert Counter(laydown.piles) == plan.mixes[laydown.blend.name]
        assert worst_stretch(laydown.micronaires) < random_worst_stretch(laydown.micronaires) / 2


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
    names = [bale.name for bale in plan.bales_taken]
    assert len(set(names)) == len(names) == 280
    for name, laid in plan.laydowns.items():
        means = [mix.means["micronaire"] for mix in plan.audit.mixes[name].measured]
        assert max(means) - min(means) < 0.005
        assert all(piles_of(mix) == plan.mixes[name] for mix in laid)

    assert (
        run(
            "plan", path, "--out", tmp_path / "p.xlsx", "--print", tmp_path / "p.html", "--rows", 1
        ).returncode
        == 0
    )
    assert [
        row[6]
        for row in load_workbook(tmp_path / "p.xlsx")["For the ERP"].iter_rows(min_row=2, values_only=True)
    ] == names
    assert names[-1] in (tmp_path / "p.html").read_text("utf-8")
    following = blend.read_case(tmp_path / "p.xlsx")
    assert {lot.name for lot in following.application().bale_list} == {row[:5] for row in rows} - set(names)
    assert not following.warnings
