"""MuJoCo's warnings. Left to itself, it prints them and writes a log file."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator

import mujoco

# MuJoCo has one handler for the process, and each live run has a thread.
_lock = threading.Lock()
_kept: dict[int, list[str]] = {}
_restoring = contextlib.ExitStack()


@contextlib.contextmanager
def warnings_kept() -> Iterator[list[str]]:
    """Those of this thread."""
    thread = threading.get_ident()
    with _lock:
        if not _kept:
            _restoring.callback(mujoco.set_mju_user_warning, mujoco.get_mju_user_warning())
            mujoco.set_mju_user_warning(_keep)
        kept = _kept[thread] = []
    try:
        yield kept
    finally:
        with _lock:
            del _kept[thread]
            if not _kept:
                _restoring.close()


def _keep(message: str) -> None:
    _kept.get(threading.get_ident(), []).append(message)
