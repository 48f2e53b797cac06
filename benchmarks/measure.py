"""Runs a job in a fresh process, so that its peak memory is its own. Linux only."""

from __future__ import annotations

import multiprocessing
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")


def _timed(job: Callable[..., T], arguments: tuple[Any, ...]) -> tuple[T, float, float]:
    import blend.api  # noqa: F401  # loading the libraries is no part of the job

    began = time.perf_counter()
    job_result = job(*arguments)
    seconds = time.perf_counter() - began
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return job_result, seconds, peak / 1024


def measured(job: Callable[..., T], *arguments: Any) -> tuple[T, float, float]:
    """Returns the result, the seconds, and the peak megabytes of the process or its solver, if larger.

    The peak is never below the size of the calling process, which a child starts out with.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_timed, job, arguments).result()
