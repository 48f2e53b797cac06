"""What-ifs over the coming applications."""

from dataclasses import replace

import pytest

from blend.domain.bale_list import BaleList
from blend.domain.case import Case
from blend.domain.settings import Settings
from blend.mill.commands.choice import sample_mill
from blend.mill.commands.setting_up import from_case
from blend.mill.drafts.what_ifs import WhatIf, changes_in, next_name, tried
from blend.mill.state import Mill
from blend.mill.stock import pile_row
from blend.mill.storage import codec
from blend.mill.storage.record_codec import write_plan
from blend.mill.views.what_if_listings import what_ifs_listing
from blend.planning.progress import silent
from blend.studies.offers import Offer
from tests.cases import SCARCE, bales, pile, planned

MILL = from_case(Mill(), Case((SCARCE,), arrivals={4: bales("E05F 10")}, settings=Settings(max_step=100)))
OFFER = Offer("fine.csv", BaleList([pile_row(SCARCE, pile("E05F"), 10)]))


@pytest.mark.parametrize(
    ("what_if", "trouble", "said"),
    [
        (WhatIf(), None, ""),
        (WhatIf(late={4: 1}), 4, "for application 4 comes before 5"),
        (WhatIf(late={4: 1}, offers=("fine.csv",)), None, "Offers bought: fine.csv"),
        (WhatIf(blocked=("E05F/1",)), 1, "Blocked: E05F/1"),
        (WhatIf(orders={"Rosa": 4}), 2, "4 × Rosa"),
        (WhatIf(by_hand={"Rosa": bales("E05F 10")}), 2, "Changed by hand: Rosa"),
        (
            WhatIf().with_range(SCARCE.blends["Rosa"], "micronaire", None, 3.7, True),
            2,
            "maximum from none to 3.7",
        ),
    ],
)
def test_each_kind_of_change_moves_the_first_trouble_and_is_named(what_if, trouble, said):
    stored = WhatIf.read(codec.write(what_if))
    first = tried(MILL, stored, [OFFER], 5, silent).outlook.trouble
    assert (stored, first and first.application.number) == (what_if, trouble)
    assert said in "; ".join(map(str, changes_in(MILL, what_if, WhatIf())))


def test_a_what_if_that_makes_less_is_not_called_better_for_it():
    what_ifs = {"now": WhatIf(), "same": WhatIf(), "less": WhatIf(orders={"Rosa": 1})}
    results = {name: tried(MILL, each, [], 5, silent) for name, each in what_ifs.items()}
    taken, *scores = what_ifs_listing(MILL, what_ifs, results).rows[2:]
    assert taken[1:] == ["100", "100", "50 · not comparable"]
    assert all("the same" in str(row[2]) and "·" not in str(row[3]) for row in scores)


def test_what_ifs_are_scored_under_the_mills_weights():
    mill = sample_mill("sample")
    light = replace(mill.settings, factors={"micronaire": 0.15})
    result = tried(mill, WhatIf(light), [], 1, silent)
    [plan] = result.outlook.plans
    assert (
        result.tally.drift.total == replace(plan, settings=mill.settings).audit.drift > 1.2 * plan.audit.drift
    )


def test_a_plan_that_format_2_pinned_becomes_a_what_if():
    today = replace(SCARCE, orders={"Rosa": 1})
    plan = replace(planned(today), settings=Settings(max_step=9), bound=None)
    pin = {"version": 1, "token": "t", "plan": codec.unpack(codec.pack(write_plan(plan, SCARCE)))}
    assert WhatIf.read(pin) == WhatIf(plan.settings, today.orders, by_hand=plan.mixes)


def test_after_a_deletion_the_next_what_if_has_a_number_that_is_free():
    assert (next_name([]), next_name(["What-if 2", "What-if 3"])) == ("What-if 1", "What-if 4")
