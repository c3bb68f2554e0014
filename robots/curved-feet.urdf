<?xml version="1.0"?>
<!--
  Curved-feet walker: two legs with a passive hip, rolling on circular feet. The origin of each
  foot link is the centre of its arc, whose radius is 0.205 m. Figures from Martin, Post and
  Schmiedeler (2014), as used in Rosa and Lynch, "A Topological Approach to Gait Generation for
  Biped Robots".

  The model is planar: the limbs are drawn to either side only so that both can be seen. Of each
  inertia only iyy is data; ixx and izz merely make it physically valid.
-->
<robot name="curved-feet">
  <material name="blue"><color rgba="0 0.447 0.698 1"/></material>
  <material name="orange"><color rgba="0.902 0.624 0 1"/></material>
  <material name="light_grey"><color rgba="0.74 0.76 0.78 1"/></material>
  <material name="dark_grey"><color rgba="0.25 0.27 0.3 1"/></material>

  <link name="left_leg">
    <inertial>
      <origin xyz="0 0 -0.1775"/>
      <mass value="1.75"/>
      <inertia ixx="0.052983" ixy="0" ixz="0" iyy="0.052983" iyz="0" izz="0.003"/>
    </inertial>
    <visual>
      <origin xyz="0 0.04 -0.25"/>
      <geometry><cylinder radius="0.013" length="0.5"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.04 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.038" length="0.034"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.026" length="0.05"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.012" length="0.13"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="left_arc" type="fixed">
    <parent link="left_leg"/>
    <child link="left_foot"/>
    <origin xyz="0 0 -0.5"/>
  </joint>
  <link name="left_foot">
    <visual>
      <origin xyz="0 0.04 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.02" length="0.032"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0.0647 0.04 -0.0746" rpy="0 -0.714 0"/>
      <geometry><cylinder radius="0.007" length="0.1975"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.04 -0.0987"/>
      <geometry><cylinder radius="0.007" length="0.1975"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="-0.0647 0.04 -0.0746" rpy="0 0.714 0"/>
      <geometry><cylinder radius="0.007" length="0.1975"/></geometry>
      <material name="blue"/>
    </visual>
    <!-- The sole: chords of the arc, 45 degrees to each side. -->
    <visual>
      <origin xyz="0.1293 0.04 -0.1492" rpy="0 -0.714 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0.1068 0.04 -0.1661" rpy="0 -0.5712 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0.082 0.04 -0.1796" rpy="0 -0.4284 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0.0556 0.04 -0.1895" rpy="0 -0.2856 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0.0281 0.04 -0.1955" rpy="0 -0.1428 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.04 -0.1975"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="-0.0281 0.04 -0.1955" rpy="0 0.1428 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="-0.0556 0.04 -0.1895" rpy="0 0.2856 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="-0.082 0.04 -0.1796" rpy="0 0.4284 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="-0.1068 0.04 -0.1661" rpy="0 0.5712 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="-0.1293 0.04 -0.1492" rpy="0 0.714 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="hip" type="continuous">
    <parent link="left_leg"/>
    <child link="right_leg"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_leg">
    <inertial>
      <origin xyz="0 0 -0.1775"/>
      <mass value="1.75"/>
      <inertia ixx="0.052983" ixy="0" ixz="0" iyy="0.052983" iyz="0" izz="0.003"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.04 -0.25"/>
      <geometry><cylinder radius="0.013" length="0.5"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.04 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.038" length="0.034"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_arc" type="fixed">
    <parent link="right_leg"/>
    <child link="right_foot"/>
    <origin xyz="0 0 -0.5"/>
  </joint>
  <link name="right_foot">
    <visual>
      <origin xyz="0 -0.04 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.02" length="0.032"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0.0647 -0.04 -0.0746" rpy="0 -0.714 0"/>
      <geometry><cylinder radius="0.007" length="0.1975"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.04 -0.0987"/>
      <geometry><cylinder radius="0.007" length="0.1975"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="-0.0647 -0.04 -0.0746" rpy="0 0.714 0"/>
      <geometry><cylinder radius="0.007" length="0.1975"/></geometry>
      <material name="orange"/>
    </visual>
    <!-- The sole: chords of the arc, 45 degrees to each side. -->
    <visual>
      <origin xyz="0.1293 -0.04 -0.1492" rpy="0 -0.714 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0.1068 -0.04 -0.1661" rpy="0 -0.5712 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0.082 -0.04 -0.1796" rpy="0 -0.4284 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0.0556 -0.04 -0.1895" rpy="0 -0.2856 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0.0281 -0.04 -0.1955" rpy="0 -0.1428 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.04 -0.1975"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="-0.0281 -0.04 -0.1955" rpy="0 0.1428 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="-0.0556 -0.04 -0.1895" rpy="0 0.2856 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="-0.082 -0.04 -0.1796" rpy="0 0.4284 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="-0.1068 -0.04 -0.1661" rpy="0 0.5712 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="-0.1293 -0.04 -0.1492" rpy="0 0.714 0"/>
      <geometry><box size="0.0292 0.04 0.014"/></geometry>
      <material name="orange"/>
    </visual>
  </link>
</robot>
