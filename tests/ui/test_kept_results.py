"""Results that everybody shares: who works them out, and how much is kept."""

import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

from blend.domain.bale_list import BaleList
from blend.domain.list_row import ListRow
from blend.i18n import Text
from blend.ui.kept_results import LEAST_KEPT, KeptResults

MEGABYTE, PATIENCE = 2**20, 20


class Cancelled(BaseException):
    """Streamlit stops a script with an exception of this kind."""


def cancel(_done, _doing):
    raise Cancelled


class SlowJob:
    def __init__(self):
        self.runs, self.began, self.may_end = 0, threading.Event(), threading.Event()

    def __call__(self, progress):
        self.runs += 1
        self.began.set()
        assert self.may_end.wait(PATIENCE)
        progress(0.5, Text("Working…"))
        return ["plan"]


@pytest.fixture
def pool():
    with ThreadPoolExecutor(2) as threads:
        yield threads


def joined(pool, results, job):
    waiting = threading.Event()
    future = pool.submit(results.get, "key", job, lambda _done, _doing: waiting.set())
    assert waiting.wait(PATIENCE)
    return future


def test_two_who_ask_at_once_share_one_run(pool):
    results, job = KeptResults(MEGABYTE), SlowJob()
    first = pool.submit(results.get, "key", job)
    job.began.wait(PATIENCE)
    second = joined(pool, results, job)
    job.may_end.set()
    assert first.result() is second.result() is results.get("key", job)
    assert job.runs == 1


def test_who_waits_takes_over_from_one_who_cancels(pool):
    results, job = KeptResults(MEGABYTE), SlowJob()
    first = pool.submit(results.get, "key", job, cancel)
    job.began.wait(PATIENCE)
    second = joined(pool, results, job)
    job.may_end.set()
    assert isinstance(first.exception(), Cancelled)
    assert (second.result(), job.runs) == (["plan"], 2)


def test_who_waits_can_leave_without_stopping_the_work(pool):
    results, job = KeptResults(MEGABYTE), SlowJob()
    first = pool.submit(results.get, "key", job)
    job.began.wait(PATIENCE)
    with pytest.raises(Cancelled):
        results.get("key", job, cancel)
    job.may_end.set()
    assert (first.result(), job.runs) == (["plan"], 1)


def test_a_failure_is_not_kept():
    results = KeptResults(MEGABYTE)
    with pytest.raises(ZeroDivisionError):
        results.get("key", lambda _progress: 1 / 0)
    assert results.get("key", lambda _progress: 1) == 1


def test_background_work_pauses_for_a_person_until_they_need_it(pool):
    results, job = KeptResults(MEGABYTE), SlowJob()
    background = pool.submit(results.prepare, "key", job)
    job.began.wait(PATIENCE)
    with results.serving():
        job.may_end.set()
        time.sleep(0.3)
        assert not background.done()
        assert results.get("key", job) is background.result()
    assert job.runs == 1


def test_size_decides_how_many_are_kept_and_the_least_used_go():
    results = KeptResults(20 * MEGABYTE)
    for number in range(100):
        results.get(number, lambda _progress: {"large": [bytes(MEGABYTE)]})
        results.find(0)
    assert [number for number in range(100) if results.find(number)] == [0, *range(82, 100)]
    assert 19 * MEGABYTE < results.bytes <= 20 * MEGABYTE
    results.clear()
    for number in range(100):
        results.get(number, lambda _progress: "small")
    assert all(map(results.find, range(100)))


def test_a_page_does_not_push_out_its_own_results():
    results = KeptResults(0)
    for number in range(20):
        results.get(number, lambda _progress: None)
    assert [number for number in range(20) if results.find(number)] == list(range(20 - LEAST_KEPT, 20))


def test_bales_are_weighed_about_right_and_only_once():
    tracemalloc.start()
    rows = BaleList(ListRow.from_cells({"bale": f"B{n}", "micronaire": n / 7}, None) for n in range(20_000))
    real = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    results = KeptResults(100 * MEGABYTE)
    results.get("stock", lambda _progress: rows)
    assert (alone := results.bytes) == pytest.approx(real, rel=0.4)
    results.get("left", lambda _progress: BaleList(rows[100:]))
    assert results.bytes < 1.1 * alone
    results.clear()
    assert results.bytes == 0
