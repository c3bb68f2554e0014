"""How commands become the velocity that the steps aim at."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from bipedgait.control.gains import Gains
from bipedgait.control.governor import Governor
from bipedgait.control.steering import Steering

TICK = 0.002
FASTEST_WALK = 1.0


@pytest.fixture
def governor(controller):
    return Governor(controller._body, Gains(), FASTEST_WALK)


def governed(governor, seconds, asked, flies, strain):
    """The speed at the end, with a motor at its limit for this share of each 0.1 s."""
    for tick in range(round(seconds / TICK)):
        speed = min(asked, governor.top)
        governor.watch(TICK, speed, flies, tick % 50 < 50 * strain)
    return speed


@pytest.mark.parametrize(
    ("flies", "strain", "slows"),
    [(True, 0.04, False), (True, 0.16, True), (False, 0.16, False), (False, 0.3, True)],
)
def test_a_run_is_slowed_by_less_strain_than_a_walk(governor, flies, strain, slows):
    assert (governed(governor, 3, 1.5, flies, strain) < 1.4) == slows


def test_no_strain_brings_it_to_a_halt_and_it_speeds_up_again(governor):
    slowest = governed(governor, 20, 0.9, False, 1.0)
    assert 0.3 < slowest < 0.6
    assert governed(governor, 40, 0.9, False, 0.0) == 0.9


@pytest.mark.parametrize(("strain", "share"), [(1.0, 0.5), (0.1, 1.0)])
def test_strain_at_a_low_speed_eases_every_command(controller, strain, share):
    steering = Steering(controller._body, controller._repertoire, Gains())
    steering.command[:] = asked = -0.3, 0.2, 0.6
    governed(steering.governor, 5, asked[0], False, strain)
    assert steering.ahead(10) == pytest.approx(share * np.array(asked))
    governed(steering.governor, 20, asked[0], False, 0.0)
    assert steering.ahead(10) == pytest.approx(asked)


@pytest.mark.parametrize(("strain", "later"), [(1.0, FASTEST_WALK), (0.0, 1.5)])
def test_only_a_robot_that_was_slowed_out_of_a_run_keeps_to_walking(governor, strain, later):
    governed(governor, 3, 1.5, True, strain)
    governed(governor, 0.1, 0.9, False, 0.0)
    assert governed(governor, 60, 1.5, False, 0.0) == later


@pytest.mark.parametrize(("asked", "least", "most"), [(0.0, 1.0, 1.0), (0.9, 0.0, 0.1)])
def test_a_trim_lasts_only_while_the_velocity_does(controller, asked, least, most):
    steering = Steering(controller._body, controller._repertoire, Gains())
    steering.trim[0], steering.command[0] = 1.0, asked
    state = SimpleNamespace(axes=0.0, yaw=0.0, com_rate=np.zeros(3))
    for _ in range(math.ceil(3 / TICK)):
        steering.advance(state, TICK)
    assert steering.velocity[0] == pytest.approx(asked)
    assert least <= steering.trim[0] <= most
