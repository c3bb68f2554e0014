"""The controller's gains, which are the same for every robot.

Lengths are in legs, times in √(leg / g), accelerations in g, and forces in the robot's weight.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Gains:
    # Natural frequencies of the tasks, each critically damped
    height: float = 3.5
    trunk: float = 3.5
    swing: float = 6.0
    posture: float = 3.5
    joint_stop: float = 14.0
    braking: float = 20.0  # of a joint, near the end of its range
    stance_damping: float = 5.0

    # Weights of the tasks' errors in the whole-body QP
    stance_weight: float = 10.0
    pressure_weight: float = 10.0
    swing_weight: float = 2.0
    sole_weight: float = 0.3
    height_weight: float = 2.0
    tilt_weight: float = 0.5
    yaw_weight: float = 0.15
    leg_weight: float = 0.02
    upper_weight: float = 0.1
    sharing_weight: float = 0.3
    friction: float = 0.7
    least_load: float = 0.3

    # The motors' own loops, on each joint's inertia
    servo: float = 6.0
    stance_servo: float = 0.3  # of the swing leg's gains
    servo_memory: float = 0.2
    least_inertia: float = 1e-3  # in mass × leg², for gears that the robot's file leaves out

    # Rates of learning the robot's mass and the ground's slope
    weighing: float = 0.8
    rotor_learning: float = 0.5
    feeling: float = 6.0

    # Footsteps
    ankle_cost: float = 4.0  # of moving the centre of pressure, where moving the step costs 1
    delay_cost: float = 2.0  # of a change that is put off by a step, since plans err
    timing_cost: float = 0.05
    racing_cost: float = 1.5  # more of it, for each square of the speed
    timing_threshold: float = 0.01
    lingering_cost: float = 0.05
    retiming_cost: float = 0.02
    miss_cost: float = 3.0
    sole_use: float = 0.85
    longest_step: float = 1.1
    widest_step: float = 1.0
    foot_gap: float = 0.06
    spare_width: float = 0.08
    swing_acceleration: float = 7.0
    least_notice: float = 0.35
    early: float = 0.1
    stretch: float = 0.97  # of the straight leg

    # Commands
    acceleration: float = 0.1
    turn_acceleration: float = 0.12
    trim: float = 0.25
    trim_range: float = 0.12  # the change of velocity over which it is forgotten
    fastest_added: float = 0.18  # forward or back, to a gait that stays on the spot
    fastest_sideways: float = 0.12
    fastest_turn: float = 0.25
    cornering: float = 0.09  # speed × turn rate
    sidestepping: float = 0.03  # speed × side speed
    running_strain: float = 0.1  # the share of the time with a leg's motor at its limit
    walking_strain: float = 0.2
    standing: float = 1.5
