"""The ledger never loses a record, and its scoreboard adds up."""

import datetime
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

import blend
from blend.domain.settings import Settings
from blend.mill.commands.choice import practice_ledger
from blend.mill.drafts.draft import Draft, change_draft, drafts_of
from blend.mill.parallel import exchange, own_track, scoreboard
from blend.mill.storage import database
from blend.mill.storage.backups import backup_of, restore
from blend.mill.storage.database import Damaged, LedgerError
from blend.mill.storage.ledger import Conflict, Ledger
from blend.mill.summary import WHOLE_MILL
from blend.mill.views import listings
from blend.planning.methods import plan_application
from blend.planning.progress import silent
from blend.studies.replay import replay_history
from blend.studies.scorecard import DRIFT
from tests.cases import ROOT, bales, folder, history_tables, tiny
from tests.ledgers import add, afresh, desk, record, release, set_up


def writer(ledger, *arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "tests.ledgers", ledger.path, *arguments],
        cwd=ROOT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


@pytest.mark.fresh_plans
def test_a_record_comes_back_whole_and_reproduces(ledger):
    first = record(note="'); DROP TABLE records; --", author="=CQA")
    add(ledger, [first])
    assert ledger.records() == [first]
    kept = ledger.last().model
    assert plan_application(kept.application, kept.settings).mixes == kept.mixes


def test_reading_creates_nothing(ledger):
    assert (ledger.records(), ledger.last(), ledger.path.exists()) == ([], None, False)


def test_a_double_click_releases_once_and_a_second_person_is_told(ledger):
    set_up(ledger)
    one, other = desk(ledger, "CQA"), desk(ledger)
    first = release(one)
    for late in (one, other):
        with pytest.raises(Conflict, match="CQA changed the mill"):
            release(late)
    assert (ledger.revisions(), afresh(ledger).application.stock) == ([first], bales("E05F 95, E05M 95"))


def test_a_correction_keeps_the_old_revision(ledger):
    first, second = record(), record(team="E05F 7, E05M 3", revision=2)
    add(ledger, [first, second])
    assert (ledger.revisions(1), ledger.records()) == ([first, second], [second])


def test_the_released_mix_carries_forward():
    assert record().next_application.previous == {"Rosa": bales("E05F 8, E05M 2")}
    after = record(from_model=["Rosa"]).next_application
    assert (after.previous, after.stock) == ({"Rosa": bales("E05F 5, E05M 5")}, bales("E05F 95, E05M 95"))


@pytest.mark.parametrize("statement", ["DELETE FROM issued", "COMMIT"])
def test_a_writer_killed_in_mid_write_leaves_nothing(ledger, statement):
    set_up(ledger)
    first, mill, size = release(desk(ledger)), ledger.mill(), ledger.path.stat().st_size
    with writer(ledger, "0", statement) as killed:
        assert killed.wait() == 9
    assert ledger.path.stat().st_size > size  # it had begun to write
    assert (afresh(ledger), ledger.revisions()) == (mill, [first])
    assert release(desk(ledger)).number == 2


def test_eight_writers_at_once(ledger):
    set_up(ledger, tiny("E05F 200, E05M 200"))
    writers = [writer(ledger, str(who)) for who in range(8)]
    for own in writers:
        own.stdout.readline()
    for own in writers:
        print(file=own.stdin, flush=True)
    won = [
        (int(number), str(who)) for who, own in enumerate(writers) for number in own.communicate()[0].split()
    ]
    assert [own.returncode for own in writers] == [0] * 8
    assert [number for number, _who in sorted(won)] == list(range(1, 25))
    assert [(r.number, r.author) for r in ledger.revisions()] == sorted(won)
    assert (afresh(ledger).number, ledger.mill().application.stock) == (25, bales("E05F 80, E05M 80"))


def execute(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


@pytest.mark.parametrize(
    ("harm", "said"),
    [
        (lambda path: path.write_bytes(b"not a ledger at all"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (
            lambda path: path.write_bytes(path.read_bytes()[:4096] + bytes(4096) + path.read_bytes()[8192:]),
            "damaged",
        ),
        (lambda path: execute(path, "PRAGMA application_id = 7"), "not a ledger"),
        (lambda path: execute(path, "PRAGMA user_version = 99"), "Update the program"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_untouched(ledger, harm, said):
    add(ledger, [record()])
    harm(ledger.path)
    content = ledger.path.read_bytes()
    for use in (
        ledger.summaries,
        lambda: add(ledger, [record(2)]),
        lambda: restore(practice_ledger(ledger), content, "b", ""),
    ):
        with pytest.raises(LedgerError, match=said):
            use()
    assert ledger.path.read_bytes() == content


@pytest.mark.parametrize("pragma", ["query_only = 1", "max_page_count = 1"], ids=["read-only", "full"])
def test_a_disk_that_takes_no_more(ledger, monkeypatch, pragma):
    first, connect = record(), database.connect
    add(ledger, [first])
    monkeypatch.setattr(
        database, "connect", lambda path: connect(path).execute(f"PRAGMA {pragma}").connection
    )
    with pytest.raises(LedgerError, match="disk has room"):
        add(ledger, [record(number) for number in range(2, 40)])
    assert ledger.revisions() == [first]


def test_a_restore_keeps_what_was_newer_and_sets_a_damaged_file_aside(ledger):
    set_up(ledger)
    first, backup, second = release(desk(ledger)), backup_of(ledger), release(desk(ledger))
    typed = change_draft(ledger, "me", Draft(3, note="typed"), lambda draft: draft)
    stale = desk(ledger)
    kept = restore(ledger, backup, "b", "")
    assert (ledger.records(), ledger.mill().number, Ledger(kept).records()) == ([first], 2, [first, second])
    assert drafts_of(ledger, "me") == {3: typed}
    with pytest.raises(Conflict):
        release(stale)
    ledger.path.write_bytes(b"damaged" * 99)
    assert (restore(ledger, backup, "b", "").read_bytes(), ledger.records()) == (b"damaged" * 99, [first])
    with pytest.raises(Damaged):
        restore(ledger, b"", "b", "")


def test_a_file_in_write_ahead_mode_is_backed_up_and_restored(ledger, tmp_path):
    set_up(ledger)
    execute(ledger.path, "PRAGMA journal_mode = WAL")
    first, other = release(desk(ledger)), Ledger(tmp_path / "new" / "other.sqlite")
    for backup in (backup_of(ledger), ledger.path.read_bytes()):
        for target in (ledger, other):
            restore(target, backup, "b", "")
            assert (afresh(target).number, target.records()) == (2, [first])


def test_the_own_track_is_the_replay_and_follows_a_correction(ledger, tmp_path):
    history = blend.read_case(folder(tmp_path, **history_tables()))
    exchange.import_case(ledger, history, tmp_path, Settings(), "", silent)

    def check():
        replayed = replay_history(exchange.history(ledger.records()).applications, Settings()).model.outcomes
        stored = own_track.own_scores(ledger.records())
        assert {n: own[WHOLE_MILL].drift.total for n, own in stored.items()} == {
            n: own.audit.drift for n, own in replayed.items()
        }

    check()
    add(ledger, [replace(ledger.records()[1], revision=2, token="t", from_model=frozenset(["Rosa"]))])
    check()


def test_the_paired_difference_and_its_interval(ledger):
    fine = [6, 7, 8, 6, 7, 8, 6, 8]  # each bale beyond five drifts 0.45
    add(
        ledger,
        [
            record(
                n,
                f"E05F {f}, E05M {10 - f}",
                date=datetime.date(2026, 1 + n // 5, n),
                from_model=["Rosa"] * (n < 3),
            )
            for n, f in enumerate(fine, 1)
        ],
    )
    summaries = ledger.summaries()
    model = {own.number: own.model_scores for own in summaries}
    pairs = scoreboard.paired(summaries, model)
    found = scoreboard.difference(pairs, DRIFT)
    margin = 2.3646 * 0.45 * (6 / 7) ** 0.5 / 8**0.5
    assert (found.mean, *found.interval) == pytest.approx((-0.9, -0.9 - margin, -0.9 + margin), abs=2e-4)
    assert "model's is lower" in str(found.verdict)
    assert "Too few" in str(scoreboard.difference(pairs[:7], DRIFT).verdict)
    assert scoreboard.released_pct(pairs) == 25
    assert {
        month: len(own) for month, own in scoreboard.grouped(summaries, model, WHOLE_MILL, "month").items()
    } == {"2026-01": 4, "2026-02": 4}


def test_a_change_to_the_limits_is_dated(ledger):
    later = record(2, date=datetime.date(2026, 3, 2))
    limited = replace(later.application, blends=tiny("", limits={"F": (10, 100)}).blends)
    add(ledger, [record(1), replace(later, application=limited)])
    assert listings.dated_changes(ledger, ledger.summaries()).rows == [
        [datetime.date(2026, 3, 2), 2, "", "Rosa", "Micronaire F", "Minimum %", 0, 10]
    ]


def test_the_own_track_passes_over_releases_without_a_team(ledger):
    add(ledger, [record(1, "E05F 5, E05M 5")])
    release(desk(ledger))
    add(ledger, [record(3, stock="E05F 90, E05M 90")])
    assert list(own_track.own_scores(ledger.records())) == [1, 3]
