"""The mill's file is its only record: it is backed up unasked, and nothing is written over it."""

import datetime
import os
import shutil
import subprocess
import sys

import pytest

from blend.domain.errors import InputError
from blend.mill.commands import setting_up
from blend.mill.drafts.draft import Draft, change_draft, drafts_of
from blend.mill.storage.automatic_backups import back_up_if_due, due_in, folder_of, kept_backups
from blend.mill.storage.backups import restore
from blend.mill.storage.ledger import Ledger
from blend.mill.storage.personal import keep_waiting
from tests.cases import DATA
from tests.commands import run, run_json
from tests.ledgers import afresh, desk
from tests.screens import labelled, open_page, open_tab, press, rerun, said, write

SMALL = DATA / "small-1"
MONDAY = datetime.datetime(2026, 1, 5, 8)


@pytest.fixture
def mill(ledger, monkeypatch):
    assert run("mill", "load", SMALL).returncode == 0
    monkeypatch.delenv("BLEND_BACKUPS")
    return ledger


def change(ledger, now):
    setting_up.set_options(desk(ledger), name=str(now))
    back_up_if_due(ledger, now)


def times(ledger):
    return [backup.time for backup in kept_backups(ledger)]


def test_a_command_that_changes_the_mill_backs_it_up_and_one_that_reads_does_not(mill):
    run("mill", "show")
    assert kept_backups(mill) == []
    run("mill", "release")
    [backup] = kept_backups(mill)
    assert backup.path.parent == mill.path.with_name("ledger.sqlite.backups")
    assert Ledger(backup.path).records() == mill.records() != []


def test_a_days_later_changes_are_backed_up_hourly_in_place_of_the_first(mill):
    minutes = [MONDAY + datetime.timedelta(minutes=after) for after in (0, 20, 60)]
    change(mill, minutes[0])
    assert due_in(mill, minutes[2]) is None
    change(mill, minutes[1])
    assert (times(mill), due_in(mill, minutes[1])) == (minutes[:1], datetime.timedelta(minutes=40))
    back_up_if_due(mill, minutes[2])
    assert (times(mill), Ledger(kept_backups(mill)[0].path).name()) == (minutes[2:], str(minutes[1]))


def test_backups_thin_out_with_age(mill):
    days = [MONDAY - datetime.timedelta(ago) for ago in (*range(800, 40, -20), *range(40, -1, -1))]
    for day in days:
        change(mill, day)
    kept = [f"{time:%y-%m-%d}" for time in times(mill)]
    assert kept[:7] == [f"{day:%y-%m-%d}" for day in days[::-1][:7]]
    assert kept[7:10] == ["25-12-28", "25-12-21", "25-12-14"]
    assert [day[:5] for day in kept[10:]] == [
        *(f"25-{month:02d}" for month in range(11, 1, -1)),
        "24-12",
        "23-12",
    ]


def test_a_backup_of_what_a_restore_took_back_is_never_thinned(mill):
    before = mill.as_bytes()
    change(mill, MONDAY)
    restore(mill, before, "b", "")
    change(mill, later := MONDAY + datetime.timedelta(hours=2))
    assert times(mill) == [later, MONDAY]


def test_backups_go_to_another_disk_and_a_missing_one_is_told(mill, tmp_path):
    (disk := tmp_path / "Cópias").mkdir()
    setting_up.keep_backups_in(desk(mill), f' "{disk}" ')
    assert [backup.path.parent for backup in kept_backups(mill)] == [disk / "ledger.sqlite.backups"]
    shutil.rmtree(disk)
    done = run("mill", "release")
    assert (done.returncode, mill.mill().number, disk.exists()) == (0, 2, False)
    assert "The automatic backup failed" in done.stderr
    assert "The automatic backup failed" in said(open_page("data").warning)
    setting_up.keep_backups_in(desk(mill), "")
    assert [backup.path.parent.parent for backup in kept_backups(mill)] == [mill.path.parent]


@pytest.mark.parametrize("place", ["tests", str(DATA / "nowhere"), str(SMALL / "stock.csv"), f"{DATA}\0"])
def test_a_place_that_is_no_folder_changes_nothing(mill, place):
    with pytest.raises(InputError, match="no such folder"):
        setting_up.keep_backups_in(desk(mill), place)
    assert list(mill.path.parent.iterdir()) == [mill.path]


def test_a_new_folder_gets_a_backup_at_once_and_the_earlier_ones_stay_on_the_list(mill, tmp_path):
    change(mill, MONDAY)
    setting_up.keep_backups_in(desk(mill), str(tmp_path))
    assert [backup.path.parent.parent for backup in kept_backups(mill)] == [tmp_path, mill.path.parent]


def test_a_new_mill_does_not_wait_for_the_backup_of_the_one_before(mill):
    change(mill, MONDAY)
    mill.path.unlink()
    change(mill, later := MONDAY + datetime.timedelta(minutes=1))
    assert times(mill) == [later, MONDAY]


def test_after_the_mills_disk_is_lost_its_backups_are_found_on_the_other(mill, tmp_path):
    run("mill", "release")
    setting_up.keep_backups_in(desk(mill), str(tmp_path))
    shutil.rmtree(mill.path.parent)
    app = write(open_tab(open_page("data", "own"), "mill", "data-tab"), "backups-place", str(tmp_path))
    rerun(labelled(app.selectbox, "Restore an automatic backup").set_value(kept_backups(mill)[0]))
    press(rerun(app.checkbox[0].check()), "Restore")
    assert afresh(mill).number == 2


@pytest.mark.parametrize("command", ["backup {}-wal", "backup {}-journal", "show --out {}-journal"])
def test_no_file_takes_a_name_that_sqlite_uses(mill, command):
    assert run("mill", *(word.format(mill.path) for word in command.split())).returncode == 2
    assert list(mill.path.parent.iterdir()) == [mill.path]


def test_a_backup_holds_nobodys_drafts_and_keeps_the_permissions(mill, tmp_path):
    change_draft(mill, "somebody", Draft(1, note="mine"), lambda draft: draft)
    keep_waiting(mill, "somebody", [("offer.csv", b"a private price")])
    mill.path.chmod(0o600)
    copy = tmp_path / "copy"
    assert run_json("mill", "backup", copy) == (
        0,
        {"backup": "copy", "next_application": 1},
    )
    assert afresh(Ledger(copy)) == mill.mill()
    assert (drafts_of(Ledger(copy), "somebody"), list(drafts_of(mill, "somebody"))) == ({}, [1])
    assert b"a private price" not in copy.read_bytes()
    kept = restore(mill, copy.read_bytes(), "copy", "")
    assert copy.stat().st_mode == kept.stat().st_mode == mill.path.stat().st_mode


def test_a_backup_replaces_only_an_earlier_one_of_the_same_mill(mill, tmp_path):
    run("mill", "backup", copy := tmp_path / "copy")
    run("mill", "release")
    assert (run("mill", "backup", copy).returncode, Ledger(copy).mill().number) == (0, 2)
    run("mill", "load", SMALL, "--db", other := tmp_path / "other")
    (sheet := tmp_path / "stock.csv").write_text("code,origin,bales")
    for target in (mill.path, other, sheet):
        before = target.read_bytes()
        assert (run("mill", "backup", target).returncode, target.read_bytes()) == (2, before)


@pytest.mark.parametrize(
    "command",
    [
        "mill show --out LEDGER",
        "mill show --db LEDGER --out LEDGER",
        "mill release --print LEDGER",
        "plan CASE --out LEDGER",
        "plan CASE --out STOCK",
        "plan sample --stock STOCK --print STOCK",
        "mill release --demand DEMAND --out DEMAND",
        "plan CASE --out NEW --print NEW",
    ],
)
def test_no_output_replaces_a_ledger_or_an_input(mill, tmp_path, command):
    case = shutil.copytree(SMALL, tmp_path / "case")
    files = {"LEDGER": mill.path, "STOCK": case / "stock.csv", "DEMAND": case / "demand.csv"}
    before = [path.read_bytes() for path in files.values()]
    done = run(
        *((files | {"CASE": case, "NEW": tmp_path / "new"}).get(word, word) for word in command.split())
    )
    assert (done.returncode, [path.read_bytes() for path in files.values()]) == (2, before)
    assert "Choose another name" in done.stderr


def test_a_ledger_cut_to_nothing_is_damaged_and_its_backup_restores_it(mill):
    run("mill", "release")
    mill.path.write_bytes(b"")
    for command in (["show"], ["load", SMALL]):
        assert "damaged" in run("mill", *command).stderr
    restore(mill, kept_backups(mill)[0].content(), "b", "")
    assert mill.mill().number == 2


@pytest.mark.parametrize("number", [10**30, -(10**30), 2**63])
@pytest.mark.parametrize(
    "command",
    [
        "show --application N",
        "void -- N",
        "return --blend Rosa --mix 1 -- N",
        "return 1 --blend Rosa --mix N",
        "block B05M/1 --replace N",
    ],
)
def test_an_absurd_number_gets_a_message(mill, command, number):
    run("mill", "release")
    done = run("mill", *(number if word == "N" else word for word in command.split()))
    assert (done.returncode, "Usage" in done.stderr, len(mill.journal())) == (2, False, 2)


_KILLED = """
import os, sys
from blend.mill.storage import database
if sys.argv.pop(1) == "migration":
    migrate = database._migrate
    def cut_off(connection, version):
        migrate(connection, version)
        if connection.in_transaction:
            os._exit(9)
    database._migrate = cut_off
else:
    os.fsync = lambda _file: os._exit(9)
from blend.cli import main
main()
"""


@pytest.mark.parametrize(("stored", "during"), [(2, "migration"), (2, "copy"), (3, "copy")])
def test_a_kill_during_a_migration_or_a_backup_leaves_a_mill_that_opens(ledger, monkeypatch, stored, during):
    monkeypatch.delenv("BLEND_BACKUPS")
    shutil.copy(DATA / "stored" / f"ledger-{stored}.sqlite", ledger.path)
    before = ledger.revisions()
    lot = next(iter(ledger.mill().rows.free)).lot
    command = [sys.executable, "-c", _KILLED, during, "mill", "block", lot]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 9
    assert (ledger.revisions(), kept_backups(ledger)) == (before, [])
    for partial in folder_of(ledger).glob(".*"):
        os.utime(partial, (0, 0))
    change(ledger, datetime.datetime.now() + datetime.timedelta(1))
    assert {backup.path for backup in kept_backups(ledger)} == set(folder_of(ledger).iterdir()) != set()


@pytest.mark.parametrize(
    ("form", "language", "header"), [("en", "pt_BR", "code,origin"), ("pt", "en", "code;origin")]
)
def test_an_exports_form_can_be_pinned(mill, tmp_path, form, language, header):
    run("mill", "release")
    run("ledger", "export", tmp_path / "out", "--csv-form", form, language=language)
    assert header in (tmp_path / "out" / "stock.csv").read_text(encoding="utf-8-sig")


def test_a_deleted_ledger_does_not_pass_for_a_new_mill(mill):
    assert "is missing" not in run("mill", "release").stderr
    mill.path.unlink()
    assert "it has automatic backups" in run("mill", "show").stderr
    assert "it has automatic backups" in said(open_page("home", mill="").warning)


def test_a_backup_that_another_program_is_writing_is_left_alone(mill):
    folder_of(mill).mkdir()
    (partial := folder_of(mill) / ".other.part").touch()
    change(mill, datetime.datetime.now())
    assert partial.exists()


def test_a_damaged_ledgers_permissions_go_to_the_restored_one(mill):
    backup = mill.as_bytes()
    mill.path.write_bytes(b"")
    mill.path.chmod(0o600)
    kept = restore(mill, backup, "b", "")
    assert mill.path.stat().st_mode == kept.stat().st_mode
