"""What earlier versions stored opens whole. The files were written by those versions."""

import datetime
import hashlib
import shutil
import sqlite3
from collections import Counter
from contextlib import closing

import pytest

import blend
from blend.domain.errors import InputError
from blend.mill.commands import releases
from blend.mill.commands.choice import OWN, PRACTICE, Mills
from blend.mill.drafts.draft import drafts_of
from blend.mill.drafts.workday import Workday
from blend.mill.intake import old_drafts
from blend.mill.parallel import own_track
from blend.mill.storage import database
from blend.mill.storage.backups import restore
from blend.mill.storage.ledger import Ledger
from blend.mill.storage.personal import drop_draft, keep_waiting, waiting_files
from blend.mill.summary import WHOLE_MILL
from tests.cases import DATA, bales, case
from tests.commands import run_json
from tests.ledgers import add, afresh, desk, record
from tests.mill.floor import truck
from tests.screens import open_page, said, workspace_of

STORED = DATA / "stored"
FORMAT_1 = STORED / "ledger-1.sqlite"


@pytest.mark.parametrize(
    "later", [[], [("ALTER TABLE records ADD COLUMN shift TEXT",)]], ids=["today's format", "a later one"]
)
def test_a_format_1_ledger_opens_whole(ledger, monkeypatch, later):
    shutil.copy(FORMAT_1, ledger.path)
    monkeypatch.setattr(database, "MIGRATIONS", database.MIGRATIONS + later)
    revisions = ledger.revisions()
    assert [(r.number, r.revision, r.note) for r in revisions][2:] == [
        (3, 1, "Imported from case"),
        (3, 2, "Correção"),
    ]
    assert ledger.last().as_history.real_mixes["Azul"] == ledger.last().model.mixes["Azul"]
    assert (
        ledger.records()[0].team_audit.drift
        == ledger.summaries()[0].team_scores[WHOLE_MILL].drift.total
        == pytest.approx(2.7)
    )
    assert list(own_track.own_scores(ledger.records())) == [1, 2, 3]
    mill, left = afresh(ledger), ledger.last().next_application
    assert (mill.number, mill.parallel_run) == (4, True)
    assert (mill.application.stock, mill.previous, mill.blends) == (left.stock, left.previous, left.blends)
    assert [path.read_bytes() for path in ledger.path.parent.iterdir()] == [FORMAT_1.read_bytes()]

    add(ledger, [record(4)])
    assert ledger.revisions()[:4] == revisions
    with closing(sqlite3.connect(ledger.path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (len(database.MIGRATIONS),)
    assert ledger.path.with_name("ledger.sqlite.format-1").read_bytes() == FORMAT_1.read_bytes()


def test_nothing_is_migrated_if_no_copy_can_be_kept(ledger):
    shutil.copy(FORMAT_1, ledger.path)
    ledger.path.with_name("ledger.sqlite.format-1").mkdir()
    with pytest.raises(InputError):
        releases.void(desk(ledger), 3)
    assert ledger.path.read_bytes() == FORMAT_1.read_bytes()


def test_a_format_1_backup_restores_and_its_last_record_can_be_voided(ledger):
    restore(ledger, FORMAT_1.read_bytes(), "backup", "")
    opening = ledger.last().application
    releases.void(desk(ledger), 3)
    now = ledger.mill().application
    assert (now.number, now.stock, now.previous) == (3, opening.stock, opening.previous)


def test_a_format_1_export_is_imported(ledger):
    for added in (4, 0):
        assert run_json("ledger", "import", STORED / "export-1") == (0, {"added": added})
    assert (ledger.revisions(), ledger.mill().number) == (Ledger(FORMAT_1).revisions(), 4)


def test_a_format_2_ledger_opens_whole(ledger):
    shutil.copy(STORED / "ledger-2.sqlite", ledger.path)
    mill = afresh(ledger)
    assert [(r.number, r.revision, r.voided) for r in ledger.revisions()] == [
        (1, 1, False),
        (1, 2, False),
        (2, 1, False),
        (2, 2, True),
    ]
    [change], plan = ledger.last().substitutes, ledger.last().plan
    assert (mill.name, mill.number, len(mill.rows), plan.status) == ("Fiação", 2, 30, "ok")
    assert [(row.bale, row.block_reason) for row in mill.rows if row.blocked] == [(change.out, "missing")]
    assert change.into in [row.bale for row in plan.bales_taken]
    assert len(ledger.mill(2).rows) == 40
    assert drafts_of(ledger, "owner")[2].orders == {"Rosa": 2}


def test_a_format_1_ledger_has_its_last_releases_real_figures():
    last = Ledger(FORMAT_1).last().as_history
    summary = Ledger(FORMAT_1).summaries()[-1]
    assert (summary.orders, summary.bales) == (last.orders, sum(last.consumed.total.values()))
    assert summary.bales > 0


@pytest.mark.parametrize("then_void", [False, True])
def test_a_count_mends_the_numbers_that_format_2_wrote_off_for_a_release_by_lot(ledger, tmp_path, then_void):
    """Synthetic lots of 12, of which two mixes of 4 were released. The driver took each lot's last bales."""
    shutil.copy(before := STORED / "ledger-2-by-lot.sqlite", ledger.path)
    taken = Counter(row.lot for row in ledger.last().plan.bales_taken)
    here = [bale for lot in (1, 2) for bale in list(truck(lot, 12))[: 12 - taken[f"L{lot}"]]]
    assert set(here) != {row.bale for row in ledger.mill().rows}
    (tmp_path / "count.csv").write_text("\n".join(["bale", *here]))
    assert run_json("mill", "count", tmp_path / "count.csv")[1]["free"] == 16
    assert sorted(row.bale for row in afresh(ledger).rows) == here
    assert ledger.path.with_name("ledger.sqlite.format-2").read_bytes() == before.read_bytes()
    if then_void:
        releases.void(desk(ledger), 1)
        assert Counter(row.lot for row in ledger.mill().rows for _bale in range(row.bales)) == {
            "L1": 12,
            "L2": 12,
        }


def test_figures_that_format_2_believed_enter_no_later_mean(ledger):
    """Synthetic. B1 and B2 have a strength of 291, and one of them was released. B3 has 0, and all have a leaf of 35."""
    shutil.copy(STORED / "ledger-2-impossible.sqlite", ledger.path)
    assert len([row for row in afresh(ledger).rows if not row.pile]) == 1
    assert {"micronaire", "strength"} & ledger.mill().previous_means["Rosa"].keys() == {"micronaire"}
    releases.void(desk(ledger), 1)
    stock = {row.bale: row for row in afresh(ledger).rows}
    assert {bale: str(row.held_out)[:34] for bale, row in stock.items() if not row.pile} == dict.fromkeys(
        ("B1", "B2"), "No cotton has Strength (g/tex) 291"
    )
    assert [stock[bale].value("strength") for bale in ("B1", "B2", "B3", "B4")] == [None, None, None, 30]
    assert {row.value("leaf") for row in stock.values()} == {35}


def come(browser):
    mills = Mills(hashlib.sha256(browser.encode()).hexdigest()[:32])
    old_drafts.take_up(mills, browser)
    return mills


@pytest.fixture
def old_files(ledger):
    shutil.copytree(STORED / "drafts-1", ledger.path.parent, dirs_exist_ok=True)
    return {path: path.read_bytes() for path in ledger.path.parent.glob("*/*.json")}


def waiting_application(ledger, owner, tmp_path):
    [(name, content)] = waiting_files(ledger, owner)
    (tmp_path / name).write_bytes(content)
    return blend.read_case(tmp_path / name).application()


def test_old_drafts_are_taken_up_once_by_their_owner(ledger, old_files, tmp_path):
    shutil.copy(FORMAT_1, ledger.path)
    before, owner = ledger.mill(), come("first").owner
    correction, day = drafts_of(ledger, owner).values()
    assert (day.number, day.date, day.orders) == (4, datetime.date(2005, 11, 2), {"Rosa": 2})
    assert (day.team, day.note, day.settings.max_step) == ({"Rosa": bales("H05F 7, H05M 3")}, "Turno B", 8)
    assert (correction.number, correction.correcting, correction.from_model) == (2, True, ("Rosa",))
    assert ledger.mill() == before
    uploaded = waiting_application(ledger, owner, tmp_path)
    first, *_others, held_out = uploaded.bale_list
    assert (uploaded.number, uploaded.stock, held_out.pile) == (4, bales("H05F 30, H05M 30"), None)
    assert (first.bale, first.readings["length"], first.weight) == ("B1", 28.194, 221.5)

    workday = Workday(before, correction, ledger.record(2))
    releases.correct(desk(ledger), workday.sides(workday.model_plan()), workday.date, correction.note)
    assert (ledger.record(2).note, ledger.record(2).from_model) == ("Foi a do modelo", {"Rosa"})

    drop_draft(ledger, owner, 4)
    keep_waiting(ledger, owner, [])
    come("first")
    assert (4 in drafts_of(ledger, owner), waiting_files(ledger, owner)) == (False, [])
    assert {path: path.read_bytes() for path in old_files} == old_files


@pytest.mark.usefixtures("old_files")
def test_an_old_draft_on_the_ledgers_own_data_asks_nothing(ledger):
    shutil.copy(FORMAT_1, ledger.path)
    assert drafts_of(ledger, come("stranger").owner) == {}
    owner = come("second").owner
    assert (drafts_of(ledger, owner)[4].note, waiting_files(ledger, owner)) == (
        "Só uma nota",
        [],
    )


@pytest.mark.usefixtures("old_files")
def test_old_drafts_with_no_ledger_beside_them(ledger, tmp_path):
    mills = come("first")
    assert drafts_of(ledger, mills.owner)[4].note == "Turno B"
    assert len(waiting_application(ledger, mills.owner, tmp_path).bale_list) == 61
    assert (ledger.mill().is_set_up, ledger.mill().parallel_run) == (False, True)
    practice = mills.ledger(PRACTICE)
    assert practice.mill().application.stock == case("small-1").application().stock
    assert drafts_of(practice, mills.owner)[1].note == "Treino"


def test_an_unreadable_old_draft_is_named_once_and_stops_no_other(ledger, old_files):
    shutil.copy(FORMAT_1, ledger.path)
    digest = hashlib.sha256(b"first correction").hexdigest()[:32]
    next(path for path in old_files if path.stem == digest).write_text("{")
    with pytest.raises(InputError, match=digest):
        come("first")
    assert list(drafts_of(ledger, hashlib.sha256(b"first").hexdigest()[:32])) == [4]
    come("first")


@pytest.mark.usefixtures("old_files")
def test_the_app_opens_on_an_old_draft_and_asks_about_its_data(ledger):
    shutil.copy(FORMAT_1, ledger.path)
    app = open_page("data", mill="")
    assert (workspace_of(app).chosen, workspace_of(app).draft.note) == (OWN, "Foi a do modelo")
    assert "draft-4.xlsx" in said([*app.markdown, *app.caption, *app.subheader, *app.info, *app.warning])


def test_a_format_3_ledger_opens_whole(ledger):
    """Synthetic lots, from the front: a mix laid, one returned, one waiting, a blocked lot and an untested truck."""
    shutil.copy(STORED / "ledger-3.sqlite", ledger.path)
    mill, last = afresh(ledger), ledger.last()
    assert (mill.number, mill.settings.plan_by, mill.settings.pick_by) == (2, "lot", "front")
    assert (list(last.by_mix), set(last.laid_mixes)) == ([("Rosa", 1), ("Rosa", 2)], {("Rosa", 1)})
    assert sum(row.bales for row in mill.rows) == 4 * 12 - 2 * 4 + 3
    assert {(row.lot, row.block_reason) for row in mill.rows if row.blocked} == {("L4", "óleo")}
    assert [row.lot for row in mill.rows if row.pile is None] == ["L9"] * 3
    assert mill.previous_lots["Rosa"] == Counter(row.lot for row in last.by_mix["Rosa", 2])
