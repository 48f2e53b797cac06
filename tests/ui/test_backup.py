"""What can be restored through the app."""

import sqlite3
from contextlib import closing

import pytest
import streamlit as st

from blend.mill.storage.backups import backup_of
from tests.released_days import release_day, small_mill
from tests.screens import press, rerun, said
from tests.ui.test_released_page import on_tab


@pytest.mark.parametrize("copied_by_hand", [False, True])
def test_a_backup_in_write_ahead_mode_is_restored(copied_by_hand):
    ledger = small_mill()
    release_day(ledger)
    with closing(sqlite3.connect(ledger.path)) as connection:
        assert connection.execute("PRAGMA journal_mode = WAL").fetchone() == ("wal",)
    backup = ledger.path.read_bytes() if copied_by_hand else backup_of(ledger)
    release_day(ledger)
    app = rerun(on_tab("backup").file_uploader[-1].upload("monday.sqlite", backup))
    assert not press(rerun(app.checkbox[0].check()), "Restore").error
    assert len(ledger.records()) == 1


@pytest.mark.parametrize("most_mb", [0, 300])
def test_the_limit_stated_is_the_server_s(most_mb, monkeypatch):
    release_day(small_mill())
    get_option = st.get_option
    monkeypatch.setattr(
        st, "get_option", lambda name: most_mb if name == "server.maxUploadSize" else get_option(name)
    )
    app = on_tab("backup")
    assert f"Up to {most_mb} MB" in app.file_uploader[-1].help
    assert ("can be restored here" in said(app.warning)) == (most_mb == 0)
