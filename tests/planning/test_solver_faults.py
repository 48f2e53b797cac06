"""CBC missing, killed or hung; an awkward temporary folder; a cancelled run."""

import os
import tempfile

import pytest

from blend.domain.settings import Settings
from blend.planning import solver
from blend.planning.methods import plan_application
from tests.cases import case, planned

pytestmark = pytest.mark.fresh_plans
needs_shell = pytest.mark.skipif(os.name == "nt", reason="the stand-ins for CBC are shell scripts")


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    folder = tmp_path / "João da Silva"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def stand_in(tmp_path, monkeypatch, script):
    path = tmp_path / "cbc"
    path.write_text(f"#!/bin/sh\necho $$ > '{tmp_path}/pid'\n{script}\n", "utf-8")
    path.chmod(0o755)
    monkeypatch.setattr(solver, "cbc_path", lambda: str(path))


def assert_ended(tmp_path):
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text("utf-8")), 0)


@needs_shell
@pytest.mark.parametrize(
    "script",
    ["kill -9 $$", "exec sleep 60", "exit 0", "echo Optimal > solution.txt", ": > solution.txt"],
    ids=["killed", "hung", "silent", "wrong", "empty"],
)
def test_highs_takes_over(script, tmp_path, monkeypatch, temporary):
    stand_in(tmp_path, monkeypatch, script)
    monkeypatch.setattr(solver, "GRACE_SECONDS", 0.5 - solver.LINEAR_SECONDS)
    plan = planned(case("small-2").application())
    assert plan.audit.drift == pytest.approx(0.216, abs=5e-4)
    assert ["HiGHS took over" in str(notice) for notice in plan.notices] == [True]
    assert not list(temporary.iterdir())
    assert_ended(tmp_path)


@pytest.mark.parametrize("content", [None, bytes(64)], ids=["missing", "for another processor"])
def test_a_computer_without_cbc_is_told_once(content, tmp_path, monkeypatch, caplog):
    path = tmp_path / "cbc.exe"
    if content:
        path.write_bytes(content)
        path.chmod(0o755)
    monkeypatch.setattr(solver, "cbc_path", lambda: str(path))
    for _time in range(2):
        plan = planned(case("small-2").application())
        assert (plan.audit.drift, plan.notices) == (pytest.approx(0.216, abs=5e-4), ())
    assert ["not available for this computer" in message for message in caplog.messages] == [True]


def test_a_locked_folder_costs_no_answer_and_is_deleted_later(temporary, monkeypatch):
    def locked(*_arguments, **_options):
        raise PermissionError

    with monkeypatch.context() as patch:
        patch.setattr(os, "unlink", locked)
        assert planned(case("small-2").application()).notices == ()
    assert list(temporary.iterdir())
    planned(case("small-2").application())
    assert not list(temporary.iterdir())


def test_highs_runs_on_one_thread(monkeypatch):
    threads, run = set(), solver.highspy.Highs.run

    def watched(highs):
        threads.add(highs.getOptions().threads)
        return run(highs)

    monkeypatch.setattr(solver.highspy.Highs, "run", watched)
    planned(case("small-2").application(), solver="highs")
    assert threads == {1}


def test_a_space_and_an_accent_in_the_temporary_folder(temporary):
    plan = planned(case("small-2").application(), method="exact")
    assert (plan.status, plan.notices) == ("ok", ())
    assert not list(temporary.iterdir())


class Cancelled(BaseException):
    pass


@needs_shell
def test_cancelling_ends_cbc_and_removes_its_files(tmp_path, monkeypatch, temporary):
    stand_in(tmp_path, monkeypatch, "exec sleep 60")

    def cancel(done, doing):
        if (tmp_path / "pid").exists() and (tmp_path / "pid").read_text("utf-8"):
            raise Cancelled

    with pytest.raises(Cancelled):
        plan_application(case("small-2").application(), Settings(), cancel)
    assert_ended(tmp_path)
    assert not list(temporary.iterdir())


def test_cancelling_stops_highs():
    reports = []

    def cancel(done, doing):
        reports.append("Proving" in str(doing))
        if sum(reports) > 1:
            raise Cancelled

    with pytest.raises(Cancelled):
        plan_application(case("company").application(), Settings(method="exact", solver="highs"), cancel)
