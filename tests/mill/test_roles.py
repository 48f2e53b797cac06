"""Every command, given by each role at a desk, whatever the buttons show."""

from dataclasses import replace

import pytest

from blend.domain.errors import InputError
from blend.domain.roles import Role
from blend.mill.commands import blocking, checking, moving, places, releases, setting_up, substitutes
from blend.mill.commands.choice import PRACTICE, Mills
from blend.mill.commands.desk import Command
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Sides, Workday
from blend.mill.lookup import Thing
from blend.mill.storage.backups import backup_of
from blend.sign_in.policy import policy_of
from tests.ledgers import desk, set_up
from tests.mill.floor import Floor, lot_of, named
from tests.sign_in_files import secrets


@pytest.mark.parametrize("role", Role)
def test_each_command_is_saved_only_for_those_with_the_power(ledger, role):
    set_up(ledger)
    saved = set()
    for command in Command:
        at = replace(desk(ledger), role=role)
        try:
            at.save(at.mill, command)
            saved.add(command)
        except InputError:
            assert ledger.mill().version == at.mill.version
    assert saved == {Role.VIEWER: set(), Role.FLOOR: {Command.LAID, Command.SUBSTITUTE}}.get(
        role, set(Command)
    )


@pytest.mark.parametrize("role", Role)
def test_a_days_work_changes_the_file_only_for_those_with_the_power(ledger, tmp_path, role):
    floor = Floor(ledger, tmp_path)
    first, second, third, *_others = named(floor.release(Rosa=3)[1, "Rosa", 1])
    checking.scan(desk(ledger), 1, ("Rosa", 1), first)
    checking.confirm(desk(ledger), 1, [("Rosa", 3)])
    blocking.block(desk(ledger), Thing("bale", third, lot_of(third)), "wet")
    start = ledger.as_bytes()

    def substitute(at):
        record, place = places.locate(at, second)
        substitutes.substitute(at, record, place, substitutes.candidates(at, record, place)[0].row)

    def release(at):
        releases.release(at, Sides.of(Workday(at.mill, Draft(2)).model_plan()), None, reason="test")

    on_the_floor = [
        lambda at: checking.scan(at, 1, ("Rosa", 1), second),
        lambda at: checking.undo_scans(at, 1, ("Rosa", 1)),
        lambda at: checking.confirm(at, 1, [("Rosa", 2)]),
        substitute,
    ]
    in_the_office = [
        release,
        lambda at: releases.begin_correction(at, ledger.record(1)),
        lambda at: releases.return_mixes(at, 1, [("Rosa", 2)]),
        lambda at: releases.not_laid(at, 1, [("Rosa", 3)]),
        lambda at: blocking.block(at, Thing("lot", lot_of(first)), "wet"),
        lambda at: blocking.free(at, Thing("bale", third, lot_of(third))),
        lambda at: blocking.replace_blocked(at, [(1, "Rosa", 1)]),
        lambda at: moving.receive(at, [replace(next(iter(at.mill.rows)), bale="new")]),
        lambda at: moving.count(at, list(at.mill.rows)[1:]),
        lambda at: setting_up.set_options(at, name="Other"),
        lambda at: setting_up.restore(at, backup_of(ledger), "backup"),
        setting_up.undo,
    ]
    for work in (*on_the_floor, *in_the_office):
        ledger.path.write_bytes(start)
        at = replace(desk(ledger), role=role)
        if may := role is Role.PLANNER or (role is Role.FLOOR and work in on_the_floor):
            work(at)
        else:
            with pytest.raises(InputError, match="Nothing was saved"):
                work(at)
        assert (ledger.path.read_bytes() != start) == may


@pytest.mark.parametrize("role", [Role.VIEWER, Role.FLOOR])
def test_what_is_everybodys_is_neither_deleted_nor_moved_without_the_power(tmp_path, role):
    mills = Mills("somebody")
    set_up(practice := mills.ledger(PRACTICE))
    at = replace(desk(practice), role=role)
    for work in (lambda: mills.discard(PRACTICE, at), lambda: setting_up.keep_backups_in(at, str(tmp_path))):
        with pytest.raises(InputError, match="Nothing was saved"):
            work()
    assert list(practice.path.parent.iterdir()) == [practice.path]
    mills.discard(PRACTICE, desk(practice))
    assert not practice.path.exists()


def test_a_person_on_two_lists_has_the_greater_powers():
    lists = {"allowed": ["A@x"], "floor": ["a@x", "b@x"], "viewers": ["b@x", "c@x"]}
    assert policy_of(secrets(**lists), "").roles == {
        "a@x": Role.PLANNER,
        "b@x": Role.FLOOR,
        "c@x": Role.VIEWER,
    }


@pytest.mark.parametrize("slip", [{"viewers": "c@x"}, {"sign_in_hours": "12"}, {"sign_in_hours": 0}])
def test_a_slip_in_the_new_settings_is_refused(slip):
    with pytest.raises(InputError, match=next(iter(slip))):
        policy_of(secrets(**slip), "")
