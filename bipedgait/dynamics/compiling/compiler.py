"""Turning CasADi functions into a shared library with the system's C compiler."""

from __future__ import annotations

import contextlib
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import casadi as ca

import bipedgait
from bipedgait.dynamics.compiling.cache import build_folder, store_library

# Without contraction into fused multiply-adds, the library rounds exactly as CasADi's virtual
# machine does on x86-64. Where CasADi's own build contracts them, as on ARM, bits differ.
PORTABLE_FLAGS = ("-ffp-contract=off", "-fno-math-errno", "-shared", "-fPIC")
# A small library is mostly the integrator's loops, too short to vectorise or to hand to memcpy.
SMALL_SOURCE = 200_000  # characters
SMALL_FLAGS = ("-O2", "-fno-tree-vectorize", "-fno-tree-loop-distribute-patterns")
# A large one is straight-line code, on which -O2 takes minutes and gains little, and long products.
LARGE_FLAGS = ("-O1", "-ftree-vectorize", "-fno-tree-slp-vectorize", "-fvect-cost-model=dynamic")
DIRECT_CALLS = ("-fno-semantic-interposition", "-fno-plt")
TIME_LIMIT = 900  # s


class CompileError(Exception):
    """No library could be made. The message says why."""


@cache
def _instruction_flags() -> tuple[str, ...]:
    try:
        return ("-mavx2",) if " avx2" in Path("/proc/cpuinfo").read_text() else ()
    except OSError:
        return ()


def library_key(functions: Sequence[ca.Function]) -> str:
    """A hash of everything that the library's contents depend on."""
    flags = (*PORTABLE_FLAGS, *SMALL_FLAGS, *LARGE_FLAGS, *DIRECT_CALLS, *_instruction_flags())
    context = (ca.__version__, platform.system(), platform.machine(), *flags)
    serializer = ca.StringSerializer()
    for function in functions:
        serializer.pack(function)
    return hashlib.sha256((" ".join(context) + serializer.encode()).encode()).hexdigest()[:32]


def derived_key(origin: str, choices: str, sources: Sequence[Path]) -> str:
    """For a library that these source files make from the functions with the key `origin`."""
    digest = hashlib.sha256(f"{origin} {choices} {bipedgait.__version__}".encode())
    for source in sources:
        with contextlib.suppress(OSError):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:32]


def c_source(functions: Sequence[ca.Function]) -> str:
    generator = ca.CodeGenerator("kernels", {"verbose": False})
    for function in functions:
        generator.add(function)
    return generator.dump()


def find_compiler() -> list[str]:
    chosen = shlex.split(os.environ.get("CC", ""))
    for command in [chosen] if chosen else [["cc"], ["gcc"], ["clang"]]:
        if shutil.which(command[0]):
            return command
    raise CompileError("no C compiler was found")


def compile_library(key: str, source: str) -> Path:
    """Compile into the cache. It touches no CasADi object, so threads may call it."""
    compiler = find_compiler()
    tuned = SMALL_FLAGS if len(source) < SMALL_SOURCE else LARGE_FLAGS + _instruction_flags()
    try:
        with build_folder() as folder:
            Path(folder, "kernels.c").write_text(source)
            for tuning in ((*tuned, *DIRECT_CALLS), ("-O1",)):  # not every compiler knows the first
                finished = subprocess.run(
                    [*compiler, *PORTABLE_FLAGS, *tuning, "kernels.c", "-o", "kernels.so", "-lm"],
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=TIME_LIMIT,
                )
                if finished.returncode == 0:
                    return store_library(key, Path(folder, "kernels.so"))
                if finished.returncode < 0:
                    break
    except (OSError, subprocess.TimeoutExpired) as error:
        raise CompileError(f"compiling failed ({error})") from error
    reason = finished.stderr.decode(errors="replace").strip().splitlines()[:1]
    raise CompileError(f"{compiler[0]} failed ({''.join(reason) or finished.returncode})")
