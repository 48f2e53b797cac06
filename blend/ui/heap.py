"""Keeps the server from holding on to memory that it has freed."""

from __future__ import annotations

import ctypes
import platform

_M_ARENA_MAX = -8  # from glibc's malloc.h


def share_between_threads() -> None:
    """Each run of a page has a new thread, and glibc gives threads heaps of their own, each left at its peak."""
    if platform.system() == "Linux" and platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
