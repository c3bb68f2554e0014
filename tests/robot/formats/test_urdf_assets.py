"""Shapes, mesh lookup and xacro."""

import sys

import pytest
from urdf_cases import WALKER, edited, facts, link, robot

import bipedgait
from bipedgait.errors import BipedgaitWarning, InputError
from bipedgait.robot.formats.urdf import xacro as urdf_xacro
from bipedgait.robot.formats.urdf.reading import parse_urdf, read_urdf

pytestmark = pytest.mark.filterwarnings("error")


def write(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def visual(geometry, more=""):
    return f"<visual><geometry>{geometry}</geometry>{more}</visual>"


def with_meshes(*names):
    return robot(link("a", 1, "".join(visual(f'<mesh filename="{name}"/>') for name in names)))


def mesh_found(folder, name, package_paths=()):
    urdf = write(folder / "walker.urdf", with_meshes(name))
    return read_urdf(urdf, package_paths).links["a"].visuals[0].mesh_path


def test_shapes_keep_their_sizes_placements_and_colors(tmp_path):
    write(tmp_path / "m.stl")
    shapes = (
        visual('<box size="1 2 3"/>', '<origin xyz="0 0 4"/><material name="red"/>')
        + visual('<sphere radius="2"/>', '<material name="b"><color rgba="0 0 255 1"/></material>')
        + visual('<cylinder length="2" radius="1"/>', '<material name="b"/>')
        + visual('<mesh filename="m.stl" scale="1 -1 0.5"/>', '<material name="undefined"/>')
        + visual('<mesh filename="m.stl" scale="0.001"/>')
        + '<collision><geometry><capsule radius="1" length="3"/></geometry></collision>'
    )
    text = robot(link("a", 1, shapes), '<material name="red"><color rgba="1 0 0 .5"/></material>')
    body = parse_urdf(text, "walker.urdf", tmp_path).links["a"]
    assert [(each.kind, each.size, each.color) for each in body.visuals + body.collisions] == [
        ("box", (1, 2, 3), (1, 0, 0, 0.5)),
        ("sphere", (2,), (0, 0, 1, 1)),
        ("cylinder", (1, 2), (0, 0, 1, 1)),
        ("mesh", (1, -1, 0.5), None),
        ("mesh", (0.001, 0.001, 0.001), None),
        ("capsule", (1, 3), None),
    ]
    assert body.visuals[0].placement.translation.tolist() == [0, 0, 4]


@pytest.mark.parametrize(
    "name",
    [
        "package://legs/parts/é 1.stl",
        "model://legs/parts/é 1.stl",
        "package://renamed/parts/é 1.stl",
        "file://$(find legs)/parts/é 1.stl",
        "../parts/é 1.stl",
        "..\\parts\\é 1.stl",
        "file://../parts/é 1.stl",
        "{path}",
        "{uri}",
    ],
)
def test_mesh_is_found_in_the_files_own_package(tmp_path, name):
    mesh = write(tmp_path / "legs/parts/é 1.stl")
    assert mesh_found(tmp_path / "legs/urdf", name.format(path=mesh, uri=mesh.as_uri())) == mesh


def test_mesh_is_found_in_a_sibling_package_before_a_namesake_nearby(tmp_path):
    write(tmp_path / "legs/m.stl")
    mesh = write(tmp_path / "feet/m.stl")
    assert mesh_found(tmp_path / "legs/urdf", "package://feet/m.stl") == mesh


@pytest.mark.parametrize(
    ("variable", "folder"),
    [
        ("ROS_PACKAGE_PATH", "feet"),
        ("ROS_PACKAGE_PATH", "vendor/feet-main"),
        ("AMENT_PREFIX_PATH", "share/feet"),
        ("GAZEBO_MODEL_PATH", "feet"),
        (None, "feet"),
        (None, "vendor/feet-main"),
    ],
)
def test_mesh_is_found_through_search_paths(tmp_path, monkeypatch, variable, folder):
    elsewhere = tmp_path / "elsewhere"
    mesh = write(elsewhere / folder / "m.stl")
    write(mesh.parent / "package.xml", "<package><name>feet</name></package>")
    if variable:
        monkeypatch.setenv(variable, str(elsewhere))
    given = [] if variable else [elsewhere]
    assert mesh_found(tmp_path / "legs", "package://feet/m.stl", given) == mesh


def test_a_package_with_no_name_is_the_files_own_folder(tmp_path):
    mesh = write(tmp_path / "sole.stl")
    assert mesh_found(tmp_path, "package:///sole.stl") == mesh


def test_missing_meshes_make_one_warning(tmp_path):
    text = with_meshes("package://gone/a.stl", "b.stl", "c" * 5000)
    with pytest.warns(BipedgaitWarning, match='"package://gone/a.stl" and 2 more') as caught:
        shapes = parse_urdf(text, "walker.urdf", tmp_path).links["a"].visuals
    assert len(caught) == 1
    assert [shape.mesh_path for shape in shapes] == [None] * 3


def test_xacro_expands_silently_to_text_that_parses_back(tmp_path, capfd):
    template = '<robot xmlns:xacro="http://www.ros.org/wiki/xacro">{}</robot>'
    write(tmp_path / "sizes/m.xacro", template.format('<xacro:property name="m" value="3"/>'))
    macro = f'<xacro:macro name="leg" params="side">{link("${side}_leg", "${m / 2}")}</xacro:macro>'
    write(tmp_path / "my légs/leg.xacro", template.format(macro))
    text = edited(
        link("left_leg", 1.5),
        '<xacro:include filename="$(find sizes)/m.xacro"/><xacro:include filename="leg.xacro"/>'
        '<xacro:leg side="left"/>${xacro.message("hello")}<!-- -- é -- -->',
    )
    path = tmp_path / "my légs/walker.urdf.xacro"
    path.write_text(text, encoding="utf-16")
    walker = read_urdf(path)
    assert facts(walker) == facts(parse_urdf(WALKER, "walker.urdf"))
    assert facts(parse_urdf(walker.text, walker.source)) == facts(walker)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("value", "cause"),
    [("${heft}", "'heft' is not defined"), ("$(find absent)", 'package "absent" was not found')],
)
def test_xacro_faults_are_named(tmp_path, value, cause):
    with pytest.raises(InputError, match=rf"(?s)walker\.xacro.*{cause}"):
        read_urdf(write(tmp_path / "walker.xacro", edited("1.5", value)))


def test_xacro_takes_arguments_and_names_those_that_are_missing_or_unused(tmp_path):
    path = write(tmp_path / "walker.xacro", edited('value="10"', 'value="$(arg trunk)"'))
    with pytest.raises(InputError, match="--xacro-arg trunk:=VALUE"):
        read_urdf(path)
    with pytest.warns(BipedgaitWarning, match="no use of the argument hang"):
        assert read_urdf(path, (), {"trunk": "7", "hang": "false"}).mass == 10


def test_endless_xacro_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(urdf_xacro, "MAX_SECONDS", 1)
    with pytest.raises(InputError, match="did not finish"):
        read_urdf(write(tmp_path / "walker.xacro", edited("1.5", "${9**9**9}")))


def test_xacro_without_the_extra_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "xacrodoc", None)
    with pytest.raises(InputError, match=r"pip install 'bipedgait\[xacro\]'"):
        read_urdf(write(tmp_path / "walker.xacro", WALKER))


def test_a_package_path_that_is_no_folder_is_named(tmp_path):
    with pytest.warns(BipedgaitWarning, match="meshs is not a folder"):
        bipedgait.load("rabbit", package_paths=[tmp_path, tmp_path / "meshs"])
