<?xml version="1.0"?>
<!--
  Compass gait with a torso: three links that meet at a passive hip. The torso merges two 15 kg
  point masses, one at the hip and one 1 m above it. Figures from La Hera et al. (2013), as used
  in Rosa and Lynch, "A Topological Approach to Gait Generation for Biped Robots".

  The model is planar: the limbs are drawn to either side only so that both can be seen. Of each
  inertia only iyy is data; ixx and izz merely make it physically valid.
-->
<robot name="compass-torso">
  <material name="blue"><color rgba="0 0.447 0.698 1"/></material>
  <material name="orange"><color rgba="0.902 0.624 0 1"/></material>
  <material name="light_grey"><color rgba="0.74 0.76 0.78 1"/></material>
  <material name="dark_grey"><color rgba="0.25 0.27 0.3 1"/></material>

  <link name="torso">
    <inertial>
      <origin xyz="0 0 0.5"/>
      <mass value="30"/>
      <inertia ixx="7.5" ixy="0" ixz="0" iyy="7.5" iyz="0" izz="0.4"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.085" length="0.08"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.016" length="0.17"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.5"/>
      <geometry><cylinder radius="0.022" length="1"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 1"/>
      <geometry><sphere radius="0.085"/></geometry>
      <material name="light_grey"/>
    </visual>
  </link>

  <joint name="left_hip" type="continuous">
    <parent link="torso"/>
    <child link="left_leg"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="left_leg">
    <inertial>
      <origin xyz="0 0 -0.5"/>
      <mass value="5"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0.06 -0.4912"/>
      <geometry><cylinder radius="0.016" length="0.9824"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.06 -0.9824"/>
      <geometry><sphere radius="0.0176"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.06 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.045" length="0.036"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.06 -0.5"/>
      <geometry><sphere radius="0.055"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_contact" type="fixed">
    <parent link="left_leg"/>
    <child link="left_foot"/>
    <origin xyz="0 0 -1"/>
  </joint>
  <link name="left_foot"/>

  <joint name="right_hip" type="continuous">
    <parent link="torso"/>
    <child link="right_leg"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_leg">
    <inertial>
      <origin xyz="0 0 -0.5"/>
      <mass value="5"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.06 -0.4912"/>
      <geometry><cylinder radius="0.016" length="0.9824"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.06 -0.9824"/>
      <geometry><sphere radius="0.0176"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.06 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.045" length="0.036"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.06 -0.5"/>
      <geometry><sphere radius="0.055"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_contact" type="fixed">
    <parent link="right_leg"/>
    <child link="right_foot"/>
    <origin xyz="0 0 -1"/>
  </joint>
  <link name="right_foot"/>
</robot>
