"""Timing functions and whole processes side by side."""

import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

import psutil


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # the peak resident size, summed over the process and its children


def interleaved(*functions, rounds=3):
    """The median seconds of each. They take turns, so that noise falls on all alike."""
    times = [[] for _ in functions]
    for _ in range(rounds):
        for function, own in zip(functions, times, strict=True):
            started = time.perf_counter()
            function()
            own.append(time.perf_counter() - started)
    return [statistics.median(own) for own in times]


def python(*arguments, cold=False):
    """Run a Python process in an empty folder. A cold one has an empty compile cache."""
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | ({"BIPEDGAIT_CACHE": os.path.join(folder, "cache")} if cold else {})
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=folder,
            env=env,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        while True:
            try:
                error = process.communicate(timeout=0.2)[1]
                break
            except subprocess.TimeoutExpired:
                with contextlib.suppress(psutil.Error):
                    tree = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(each.memory_info().rss for each in tree))
        if process.returncode:
            raise RuntimeError(error.decode())
        return Usage(time.perf_counter() - started, peak / 1e6)


def command(*arguments, cold=False):
    return python("-m", "bipedgait", *arguments, cold=cold)
