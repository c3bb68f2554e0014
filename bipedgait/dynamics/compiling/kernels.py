"""CasADi functions called on NumPy arrays, and compiled once that pays."""

from __future__ import annotations

import contextlib
import inspect
import math
import os
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, cached_property
from pathlib import Path

import casadi as ca
import numpy as np

from bipedgait.arrays import Array
from bipedgait.dynamics.compiling.cache import find_library, has_libraries
from bipedgait.dynamics.compiling.compiler import (
    CompileError,
    c_source,
    compile_library,
    derived_key,
    find_compiler,
    library_key,
)
from bipedgait.errors import warn

COMPILE_SECONDS = 0.5
COMPILE_SECONDS_PER_OPERATION = 2e-4
MOST_COPIED = 20_000  # numbers; for more, binding a new buffer is quicker than copying the old


class Call:
    """A function of dense arguments, bound to buffers, which avoids CasADi's costly conversions.

    A matrix comes back transposed, since CasADi stores columns. If the function fails, it is NaN.
    """

    def __init__(self, function: ca.Function) -> None:
        self._buffer, self._run = function.buffer()
        self._inputs = [np.zeros(function.size_in(i)[::-1]) for i in range(function.n_in())]
        self._outputs = [np.zeros(function.size_out(i)[::-1]) for i in range(function.n_out())]
        for index, array in enumerate(self._inputs):
            self._buffer.set_arg(index, array.reshape(-1).data)
        self._bind_outputs()
        self._gives_away = sum(array.size for array in self._outputs) > MOST_COPIED

    def __call__(self, *arguments: Array) -> list[Array]:
        for array, argument in zip(self._inputs, arguments, strict=True):
            array[...] = argument
        self._last[-1] = math.nan
        self._run()
        if math.isnan(self._last[-1]) and self._buffer.ret():
            return [np.full_like(array, np.nan) for array in self._outputs]
        if not self._gives_away:
            return list(map(np.ndarray.copy, self._outputs))
        outputs, self._outputs = self._outputs, list(map(np.empty_like, self._outputs))
        self._bind_outputs()
        return outputs

    def _bind_outputs(self) -> None:
        for index, array in enumerate(self._outputs):
            self._buffer.set_res(index, array.reshape(-1).data)
        # Asking whether it failed is slow, so that waits for a sign: its last output unwritten.
        self._last = self._outputs[-1].reshape(-1) if self._outputs[-1].size else np.zeros(1)


class Kernels:
    """Functions that share one library. They start on the virtual machine unless it is cached,
    and are compiled when they have used as much time there as compiling would take."""

    def __init__(self, build: Callable[[], Sequence[ca.Function]]) -> None:
        self._build = build
        self._calls: dict[tuple[str, int], Call] = {}
        self._interpreted_seconds = 0.0
        self._settled = False  # compiled, or known not to compile

    def call(self, name: str, *arguments: Array, copies: int = 1) -> list[Array]:
        """With `copies`, the function is mapped over the rows of its arguments."""
        call = self._calls.get((name, copies))
        if call is None:
            function = self._function(name)
            call = self._calls[name, copies] = Call(
                function.map(copies) if copies > 1 else function
            )
        if self._settled:
            return call(*arguments)
        started = time.perf_counter()
        outputs = call(*arguments)
        self._interpreted_seconds += time.perf_counter() - started
        if self._interpreted_seconds > self._compile_seconds:
            compile_all([self])
        return outputs

    @cached_property
    def functions(self) -> Sequence[ca.Function]:
        return self._build()

    @cached_property
    def key(self) -> str:
        return self._size_key + self._hash()[len(self._size_key) :]

    @property
    def needs_compiling(self) -> bool:
        return not (self._library or self._settled)

    def settle(self, library: Path | None) -> None:
        """Use this library from now on, or with none, stop trying to compile."""
        self._settled = True
        if library:
            self._library = library
            self._calls.clear()

    def _hash(self) -> str:
        return library_key(self.functions)

    @cached_property
    def _library(self) -> Path | None:
        # The whole key takes long to work out, and is needless if nothing of this size is there.
        library = find_library(self.key) if has_libraries(self._size_key) else None
        self._settled |= library is not None
        return library

    def _function(self, name: str) -> ca.Function:
        if self._library:
            with contextlib.suppress(RuntimeError):  # evicted just now, or on a no-exec mount
                return ca.external(name, str(self._library))
        return next(function for function in self.functions if function.name() == name)

    @cached_property
    def _operations(self) -> int:
        parts = {part.name(): part for f in self.functions for part in (f, *f.find_functions())}
        return sum(part.n_instructions() for part in parts.values() if part.is_a("SXFunction"))

    @property
    def _size_key(self) -> str:
        return f"{self._operations % 16**6:06x}"

    @cached_property
    def _compile_seconds(self) -> float:
        return COMPILE_SECONDS + COMPILE_SECONDS_PER_OPERATION * self._operations


class Derivatives(Kernels):
    """Kernels that follow from others. Those name their library, so that cached ones need not be
    built symbolically, which takes longer than a short search does."""

    def __init__(
        self,
        build: Callable[[], Sequence[ca.Function]],
        origin: Kernels,
        choices: Callable[[], object] = tuple,
    ) -> None:
        """`choices` gives whatever else `build` depends on, beside the package's source."""
        super().__init__(build)
        self._origin, self._choices = origin, choices

    def _hash(self) -> str:
        dynamics = sorted(Path(__file__).parents[1].glob("*.py"))
        sources = [*dynamics, Path(inspect.getfile(self._build))]
        return derived_key(self._origin.key, repr(self._choices()), sources)

    @property
    def _size_key(self) -> str:
        return self._origin._size_key


def compile_all(groups: Iterable[Kernels]) -> None:
    """Compile side by side whatever is not cached. What cannot be stays on the virtual machine."""
    pending = [group for group in groups if group.needs_compiling]
    if not pending:
        return
    try:
        find_compiler()
        with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
            jobs = [
                pool.submit(compile_library, each.key, c_source(each.functions)) for each in pending
            ]
            for group, job in zip(pending, jobs, strict=True):
                group.settle(job.result())
    except CompileError as error:
        _say_once(str(error))
        for group in pending:
            group.settle(None)


@cache
def _say_once(reason: str) -> None:
    warn(f"Running uncompiled, and so more slowly: {reason}.")
