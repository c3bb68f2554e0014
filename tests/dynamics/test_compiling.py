"""Compiled kernels and their cache, under the troubles that real machines have."""

import os
import stat

import casadi as ca
import numpy as np
import pytest
from command import finish, run, start

import bipedgait
from bipedgait.dynamics import flow
from bipedgait.dynamics.compiling import cache, kernels
from bipedgait.dynamics.compiling.kernels import Derivatives, Kernels, compile_all


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("BIPEDGAIT_CACHE", str(tmp_path / "cache"))
    kernels._say_once.cache_clear()
    return tmp_path / "cache"


def scaled(factor):
    x = ca.SX.sym("x")
    return Kernels(lambda: [ca.Function("scaled", [x], [factor * ca.sin(x)])])


def compiled_value(factor):
    group = scaled(factor)
    compile_all([group])
    return group.call("scaled", np.array([0.5]))[0].item() / np.sin(0.5)


def test_a_library_is_compiled_once_into_a_private_folder(folder):
    assert scaled(2).needs_compiling
    assert compiled_value(2) == pytest.approx(2)
    assert not scaled(2).needs_compiling
    assert scaled(3).needs_compiling
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_cached_derivatives_are_not_built_again_and_follow_their_origin(folder):
    built = []

    def slope_of(factor, choice=0):
        def build():
            built.append(factor)
            x = ca.SX.sym("x")
            return [ca.Function("slope", [x], [factor * ca.cos(x)])]

        group = Derivatives(build, scaled(factor), lambda: choice)
        compile_all([group])
        return group.call("slope", np.zeros(1))[0].item()

    assert [slope_of(2), slope_of(2), slope_of(3), slope_of(3, choice=1)] == [2, 2, 3, 3]
    assert built == [2, 3, 3]


@pytest.mark.parametrize("size", [3, kernels.MOST_COPIED + 1])
def test_a_call_leaves_earlier_results_alone(size):
    x = ca.MX.sym("x", size)
    call = kernels.Call(ca.Function("doubled", [x], [2 * x]))
    results = [call(np.full(size, value))[0] for value in (1.0, 2.0, 3.0)]
    assert [set(each.ravel()) for each in results] == [{2}, {4}, {6}]


def test_a_damaged_entry_is_compiled_anew(folder):
    compiled_value(4)
    [entry] = folder.iterdir()
    whole = entry.read_bytes()
    entry.unlink()
    entry.write_bytes(whole[:2000])
    assert scaled(4).needs_compiling
    assert compiled_value(4) == pytest.approx(4)
    assert [each.stat().st_size for each in folder.iterdir()] == [len(whole)]


def test_another_version_of_casadi_does_not_use_the_old_library(folder, monkeypatch):
    compiled_value(5)
    monkeypatch.setattr(ca, "__version__", "3.99")
    assert scaled(5).needs_compiling


@pytest.mark.parametrize(
    ("compiler", "reason"), [("false", "false failed"), ("absent", "no C compiler")]
)
def test_without_a_working_compiler_it_says_so_once_and_goes_on(
    folder, monkeypatch, compiler, reason
):
    monkeypatch.setenv("CC", compiler)
    with pytest.warns(bipedgait.BipedgaitWarning, match=reason) as said:
        assert [compiled_value(6), compiled_value(7)] == pytest.approx([6, 7])
    assert len(said) == 1


def test_a_cache_that_cannot_be_made_falls_back_to_a_temporary_one(folder, monkeypatch):
    folder.write_text("a file in the way")
    monkeypatch.setenv("BIPEDGAIT_CACHE", str(folder / "below"))
    assert compiled_value(8) == pytest.approx(8)
    assert not scaled(8).needs_compiling


def test_a_cache_that_others_can_write_is_not_used(folder):
    folder.mkdir()
    folder.chmod(0o777)
    assert compiled_value(9) == pytest.approx(9)
    assert not os.listdir(folder)


def test_the_least_used_library_goes_when_the_cache_is_full(folder, monkeypatch):
    compiled_value(10)
    [entry] = folder.iterdir()
    os.utime(entry, (0, 0))
    monkeypatch.setattr(cache, "SIZE_LIMIT", 2.5 * entry.stat().st_size)
    compiled_value(11), compiled_value(12)
    assert [scaled(each).needs_compiling for each in (10, 11, 12)] == [True, False, False]


def test_two_cold_runs_at_once_and_an_uncompiled_run_give_the_same_gaits(folder, tmp_path):
    trace = ("trace", "compass", "--count", 20, "--workers", 1, "-o")
    for process in [start(*trace, name, cwd=tmp_path) for name in ("a.npz", "b.npz")]:
        assert "warning" not in finish(process)[1]
    assert list(folder.glob("*.so"))
    _, err = run(
        *trace, "c.npz", cwd=tmp_path, env={"CC": "absent", "BIPEDGAIT_CACHE": tmp_path / "empty"}
    )
    assert err.count("Running uncompiled") == 1
    first, *others = (bipedgait.load_gaits(tmp_path / f"{name}.npz").to_dict() for name in "abc")
    assert others == [first, first]


@pytest.mark.parametrize("compiled", [False, True])
def test_a_failed_integration_gives_nan_and_not_the_result_before(folder, compiled):
    x, start = ca.SX.sym("x"), ca.MX.sym("start")
    blows_up = flow._integrator("blows_up", {"x": x, "ode": x**2}, np.array([0.1, 1.0]), 1e-10)
    group = Kernels(lambda: [ca.Function("path", [start], [blows_up(x0=start)["xf"]])])
    compile_all([group] if compiled else [])
    assert group.call("path", np.array([0.5]))[0][-1, 0] == pytest.approx(1.0)
    assert np.isnan(group.call("path", np.array([2.0]))[0]).all()
