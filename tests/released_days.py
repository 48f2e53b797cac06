"""Days released by the mill's own commands, for the pages that come after a release."""

import datetime

from blend.mill.commands import releases
from blend.mill.commands.desk import Desk
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Workday
from tests.cases import bales, tiny
from tests.screens import set_up_mill


def desk_of(ledger, author="CQA"):
    return Desk(ledger, ledger.mill(), author)


def small_mill(**options):
    return set_up_mill(tiny("E05F 100, E05M 100", previous="E05F 5, E05M 5"), **options)


def release_day(ledger, team="", **typed):
    mill = ledger.mill()
    day = Workday(mill, Draft(mill.number, team={"Rosa": bales(team)} if team else {}, **typed))
    date = datetime.date(2026, 3, 1) + datetime.timedelta(mill.number)
    return releases.release(desk_of(ledger), day.sides(day.model_plan()), date, reason="agreed")
