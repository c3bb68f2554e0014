"""The public functions give the same results from several threads as from one."""

import inspect
import sys
from concurrent.futures import ThreadPoolExecutor

import mujoco
import numpy as np
import pytest

import bipedgait
from bipedgait.simulation.mujoco.messages import warnings_kept
from bipedgait.threads import one_at_a_time


@pytest.fixture(autouse=True)
def frequent_switches():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(usual)


def in_threads(work, items):
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(work, items))


def test_trajectories_of_one_family(traced):
    gaits = list(traced("compass", count=20))[::4] * 3
    expected = [gait.trajectory().q for gait in gaits]
    assert np.array_equal(in_threads(lambda gait: gait.trajectory().q, gaits), expected)


def test_finding_saving_opening_and_checking(loaded, tmp_path):
    def figures(speed):
        path = tmp_path / f"{speed}.npz"
        bipedgait.find(loaded("rabbit.urdf"), speed=speed, output=path)
        gait = bipedgait.load_gaits(path).best
        return gait.states, gait.margins, gait.peak_torques, bipedgait.verify(gait).passed

    speeds = [0.3, 0.4, 0.5]
    assert in_threads(figures, speeds) == list(map(figures, speeds))


def test_every_public_function_takes_its_turn():
    taking_turns = one_at_a_time(print).__code__
    public = [getattr(bipedgait, name) for name in bipedgait.__all__]
    functions = [*filter(inspect.isfunction, public), bipedgait.Controller.__init__]
    assert [each.__name__ for each in functions if each.__code__ is not taking_turns] == []


def test_each_thread_keeps_its_own_warnings_from_mujoco():
    model = mujoco.MjModel.from_xml_string(
        "<mujoco><worldbody><body><joint/><geom size='1'/></body></worldbody></mujoco>"
    )
    handler = mujoco.get_mju_user_warning()

    def warned(speed):
        data = mujoco.MjData(model)
        data.qvel = speed
        with warnings_kept() as warnings:
            mujoco.mj_step(model, data, 200)
        return len(warnings)

    assert in_threads(warned, [0.0, np.nan] * 50) == [0, 1] * 50
    assert mujoco.get_mju_user_warning() is handler
