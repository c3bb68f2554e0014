"""The controller in MuJoCo, through lists of commands and along single gaits."""

import mujoco
import numpy as np
import pinocchio as pin
import pytest
from command import run, run_json

import bipedgait
from bipedgait.control.balance import Balance
from bipedgait.control.body import Body
from bipedgait.control.gains import Gains
from bipedgait.control.references.repertoire import repertoire_of
from bipedgait.simulation.mujoco.driving import follow_schedule
from bipedgait.simulation.mujoco.ground import SceneGround
from bipedgait.simulation.mujoco.loop import Loop
from bipedgait.simulation.mujoco.worlds import WorldConditions
from bipedgait.simulation.schedule import read_schedule


def driven(controller, rows, conditions):
    return follow_schedule(Loop(controller, None, conditions), read_schedule(rows), lambda *_: None)


def test_it_starts_follows_a_mix_survives_a_push_and_stops(controller):
    mix = {"speed": 0.4, "side_speed": -0.1, "turn_rate": 0.4}
    rows = [{"time": 0, **mix}, {"time": 5, **dict.fromkeys(mix, 0), "push_y": 0.8}, {"time": 9}]
    result = bipedgait.drive(controller, rows)
    motion = result.trajectory
    assert not result.fell
    assert result.stretches[0].made == pytest.approx(tuple(mix.values()), abs=0.03)
    assert motion.touching[-50:].all()
    assert np.abs(motion.v[-1, :3]).max() < 0.03
    assert abs(result.heading_drift_deg) < 3
    assert result.foot_slip < 0.1
    weight = 9.81 * controller.robot.mass
    assert motion.contact_force[:, 2].mean() == pytest.approx(weight, rel=0.02)


def test_it_stops_even_if_no_step_keeps_time(controller, monkeypatch):
    monkeypatch.setattr("bipedgait.control.balance.UNHURRIED", 0.0)
    rows = [{"time": 0, "speed": 0.2}, {"time": 1, "speed": 0}, {"time": 4.5}]
    touching = bipedgait.drive(controller, rows).trajectory.touching
    assert not touching.all()
    assert touching[-50:].all()


def test_it_breaks_into_a_run_and_walks_on(gaits):
    faster = [
        bipedgait.find(gaits.robot, speed=speed, step_time=time, style=style).best
        for speed, time, style in ((1.0, 0.4, "double"), (1.4, 0.31, "run"))
    ]
    body = Body(gaits.robot)
    repertoire = repertoire_of(body, [*gaits, *faster])
    between = np.array([1.15, 0.0, 0.0])  # it stays in whichever style it has
    assert [repertoire.stride(between, runs)[0].flies for runs in (False, True)] == [False, True]
    controller = Balance(body, repertoire, Gains())
    rows = [{"time": 0, "speed": 1.4}, {"time": 3.5, "speed": 0.8}, {"time": 6}]
    result = driven(controller, rows, WorldConditions())
    motion = result.trajectory
    flight = motion.time[~motion.touching.any(axis=1)]
    assert not result.fell
    assert [each.made[0] for each in result.stretches] == pytest.approx([1.3, 0.8], abs=0.15)
    assert ((flight > 2.5) & (flight < 3.5)).sum() > 10
    assert flight.max() < 5


def test_it_takes_a_slope_and_a_load_that_it_is_not_told_of(controller):
    conditions = WorldConditions(SceneGround(-5.0, level_until=0.5), mass=1.2, delay=0.006)
    result = driven(controller, [{"time": 0, "speed": 0.5}, {"time": 4}], conditions)
    x, _, z = result.trajectory.contact_point[-1]
    assert not result.fell
    assert result.stretches[0].made[0] == pytest.approx(0.5, rel=0.2)
    assert z == pytest.approx((x - 0.5) * np.tan(np.radians(5)), abs=0.01)


def test_a_push_has_its_impulse_and_slides_the_feet_on_ice(controller):
    rows = [{"time": 0, "push_x": 0.3}, {"time": 0.3}]
    result = driven(controller, rows, WorldConditions(friction=1e-4))
    model, motion = controller.robot.model, result.trajectory
    data = model.createData()
    pin.centerOfMass(model, data, motion.q[-1], motion.v[-1])
    assert data.vcom[0][0] == pytest.approx(0.3, abs=0.01)
    assert result.foot_slip > 0.02


def test_the_command_records_a_run_that_the_others_take(gaits, tmp_path):
    bipedgait.save_gaits(gaits, tmp_path / "gaits.npz")
    (tmp_path / "tour.csv").write_text("time,speed,push_x\n0,0.4\n1,,9\n5\n")
    arguments = (
        "drive",
        "gaits.npz",
        "--commands",
        "tour.csv",
        "-o",
        "run.npz",
        "--html",
        "run.html",
    )
    result = run_json(*arguments, cwd=tmp_path)
    motion = bipedgait.load_trajectory(tmp_path / "run.npz")
    assert result["fell"]
    assert 1 < result["duration"] == motion.time[-1] < 3
    assert result["stretches"][0]["asked"] == {"speed": 0.4, "side_speed": 0, "turn_rate": 0}
    assert (tmp_path / "run.html").stat().st_size > 100_000
    bipedgait.export(motion, tmp_path / "run.csv", format="lafan")
    _, error = run("drive", "gaits.npz", "-o", "run.npz", cwd=tmp_path, code=2)
    assert "--commands" in error


@pytest.mark.parametrize(
    "text",
    [
        b"time,speed,turn_rate\n0.5,0.25,\n2,,-1\n3",
        "\ufeffTime (s);Speed (m/s);Turn rate\r\n0,5;0,25;\r\n\r\n2;;-1\r\n3;;\r\n;;\r\n".encode(),
        "# a tour\nturn_rate\ttime\tspeed\n0\t0.5\t0.25\n-1\t2\t0.25\n0\t3\t0\n".encode("utf-16"),
    ],
)
def test_commands_are_read_as_people_save_them(tmp_path, text):
    (tmp_path / "tour.csv").write_bytes(text)
    schedule = read_schedule(tmp_path / "tour.csv")
    assert schedule.commands.tolist() == [[0, 0, 0], [0.25, 0, 0], [0.25, 0, -1]]
    assert schedule.ends.tolist() == [0.5, 2, 3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no rows"),
        ("0,0.5\n", "line 1 must name the columns"),
        ("time,sped\n0,1\n", 'Did you mean "speed"'),
        ("time,speed\n\n0,fast\n", "line 3: speed must be a finite number"),
        ("time,speed\n0,nan\n", "finite"),
        ("time,speed\n0,0,5\n", "in no column"),
        ("time,speed\n1,0\n1,1\n", "line 3: times must ascend"),
        ("time,push_x\n0,300\n", "not newtons"),
        ("time\n0\n60000\n", "Times are in seconds"),
    ],
)
def test_a_mistake_in_the_commands_is_named_before_any_work(tmp_path, text, words):
    (tmp_path / "tour.csv").write_text(text)
    with pytest.raises(bipedgait.InputError, match=words):
        bipedgait.drive("no such robot", tmp_path / "tour.csv")


def test_a_command_beyond_the_limits_is_clipped_with_a_warning(controller):
    with pytest.warns(bipedgait.BipedgaitWarning, match="turn_rate is clipped"):
        bipedgait.drive(controller, [{"time": 0, "turn_rate": 50}], seconds=1.5)
    assert controller.following["turn_rate"] == pytest.approx(controller.limits["turn_rate"][1])


def test_balance_keeps_point_feet_up_where_the_plan_alone_falls(found):
    gait = found("bolt", speed=0.3)
    with pytest.warns(bipedgait.BipedgaitWarning, match="--balance"):
        assert bipedgait.simulate(gait, engine="mujoco", steps=8).fell
    walk = bipedgait.simulate(gait, engine="mujoco", steps=8, balance=True)
    assert (walk.steps, walk.fell) == (8, False)
    assert walk.speed == pytest.approx(0.3, rel=0.25)


def test_it_drives_in_a_scene_of_the_users_with_position_servos(controller, gaits, tmp_path):
    bipedgait.simulate(gaits, engine="mujoco", steps=1, balance=True, scene=tmp_path / "built.xml")
    spec = mujoco.MjSpec.from_file(str(tmp_path / "built.xml"))
    spec.geom("ground").pos[2] = -0.3
    for actuator in spec.actuators:
        actuator.gear[0], actuator.gainprm[0], actuator.biasprm[1:3] = 2, 100, (-100, -1)
    (tmp_path / "mine.xml").write_text(spec.to_xml())
    rows = [{"time": 0, "speed": 0.4}, {"time": 1.5}]
    mine, built = (
        bipedgait.drive(controller, rows, world=each) for each in (tmp_path / "mine.xml", None)
    )
    assert mine.steps == built.steps > 1
    assert mine.trajectory.q[-1] == pytest.approx(built.trajectory.q[-1], abs=0.02)

    spec.delete(spec.actuator("left_knee"))
    (tmp_path / "mine.xml").write_text(spec.to_xml())
    with pytest.raises(bipedgait.InputError, match='"left_knee" has no motor'):
        bipedgait.drive(controller, rows, world=tmp_path / "mine.xml")


def test_a_robot_from_mjcf_walks_in_its_own_scene_by_default(gaits, tmp_path):
    path = tmp_path / "robot.xml"
    bipedgait.simulate(gaits, engine="mujoco", steps=1, balance=True, scene=path)
    path.write_text(path.read_text().replace("-9.81", "-9.0"))
    gait = bipedgait.find(path, speed=0.4)
    for world, gravity in ((None, 9.0), ("built", 9.81)):
        motion = bipedgait.simulate(gait, engine="mujoco", steps=2, world=world).trajectory
        load = np.trapezoid(motion.contact_force[:, 2], motion.time) / motion.time[-1]
        assert load / gait.robot.mass == pytest.approx(gravity, abs=0.2)
