"""What may be released, and what a void puts back."""

from dataclasses import replace

import pytest

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Blend
from blend.domain.classes import Scheme
from blend.domain.errors import InputError
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.mill.commands import releases, setting_up
from blend.mill.commands.desk import Command
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Sides, Workday
from blend.mill.reclassing import with_scheme
from blend.mill.stock import entered
from tests.cases import bales, tiny
from tests.ledgers import desk, record, release, set_up
from tests.mill.test_every_bale import stock_of

# There is fine cotton for one blend only. The team gives it to Rosa, and the model to Azul.
FINE, MEDIUM = bales("E05F 10"), bales("E05M 10")
TODAY = Application(
    1, bales("E05F 10, E05M 50"), {name: Blend(name, 10) for name in ("Rosa", "Azul")}, {"Rosa": 1, "Azul": 1}
)
TEAM, MODEL = {"Rosa": FINE, "Azul": MEDIUM}, {"Rosa": MEDIUM, "Azul": FINE}


def sides(ledger, from_model, team=TEAM):
    set_up(ledger, TODAY)
    mill = setting_up.set_options(desk(ledger), parallel_run=True)
    day = Workday(mill, Draft(1, team=team, from_model=tuple(from_model)))
    return day.sides(Plan(day.application, Settings(), MODEL))


def test_two_sound_plans_may_overdraw_a_pile_together(ledger):
    both = sides(ledger, ["Azul"])
    assert (both.team.status, both.model.status) == ("ok", "ok")
    joined = replace(both, plan=replace(both.plan, mixes={"Rosa": FINE, "Azul": FINE}))
    with pytest.raises(InputError, match="take 20 bales of E05F, origin 1; the stock has 10"):
        releases.release(desk(ledger), joined, None)
    assert releases.release(desk(ledger), both, None).plan.mixes == TEAM  # Azul was planned again


@pytest.mark.parametrize("from_model", [[], ["Rosa"], ["Rosa", "Azul"]])
def test_a_release_that_fits_the_stock_has_no_obstacle(ledger, from_model):
    assert releases.obstacles(sides(ledger, from_model), "") == []


def test_the_teams_mixes_must_be_sound_even_if_the_models_are_released(ledger):
    [fault] = releases.obstacles(sides(ledger, ["Rosa", "Azul"], TEAM | {"Rosa": bales("E05F 9")}), "")
    assert "must have 10 bales" in str(fault)


def test_only_the_last_release_is_voided_and_its_record_stays(ledger):
    before = set_up(ledger)
    release(desk(ledger))
    release(desk(ledger))
    with pytest.raises(InputError, match="Void application 2 first"):
        releases.void(desk(ledger), 1)
    for number in (2, 1):
        releases.void(desk(ledger), number, "wrong day")
    assert (ledger.mill().application, ledger.records()) == (before.application, [])
    assert [(r.voided, r.reason) for r in ledger.revisions(1)] == [(False, ""), (True, "wrong day")]
    assert release(desk(ledger)).revision == 3


def released_by_number(ledger):
    mill = set_up(ledger, replace(tiny(""), orders={"Rosa": 1}))
    opening = desk(ledger).save(replace(mill, rows=entered((), stock_of("bales", 0, 20))), Command.RECEIVE)
    day = Workday(opening, Draft(1, settings=Settings(method="round")))
    releases.release(desk(ledger), Sides.of(day.model_plan()), None)
    return opening


def test_a_void_does_not_double_a_bale_that_is_in_the_stock_again(ledger):
    opening = released_by_number(ledger)
    desk(ledger).save(replace(ledger.mill(), rows=opening.rows), Command.COUNT)
    releases.void(desk(ledger), 1)
    assert ledger.mill().rows == opening.rows


def test_voided_bales_come_back_under_the_classes_of_today(ledger):
    opening = released_by_number(ledger)
    scheme = Scheme(
        tuple(
            replace(item, from_reading=3.55)
            if (item.characteristic, item.name) == ("micronaire", "M")
            else item
            for item in opening.scheme.classes
        )
    )
    desk(ledger).save(with_scheme(ledger.mill(), scheme), Command.EDIT)
    releases.void(desk(ledger), 1)
    assert {pile.micronaire for pile in opening.rows.piles} == {"F", "M"}
    assert {pile.micronaire for pile in BaleList(ledger.mill().rows).piles} == {"M"}


def test_voiding_imported_history_moves_no_bale(ledger):
    mill = set_up(ledger, replace(tiny("E05F 100, E05M 100"), number=9))
    desk(ledger).save(mill, Command.IMPORT, records=[record(1)])
    releases.void(desk(ledger), 1)
    assert (ledger.mill().application, ledger.records()) == (mill.application, [])
