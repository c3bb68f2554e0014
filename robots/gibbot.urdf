<?xml version="1.0"?>
<!--
  Gibbot: a two-link brachiator with a passive elbow. Its "feet" are the link tips, which clamp to
  a wall as free pivots. Figures from Rosa, Barber, Gregg and Lynch (2012), as used in Rosa and
  Lynch, "A Topological Approach to Gait Generation for Biped Robots".

  The model is planar: the limbs are drawn to either side only so that both can be seen. Of each
  inertia only iyy is data; ixx and izz merely make it physically valid.
-->
<robot name="gibbot">
  <material name="blue"><color rgba="0 0.447 0.698 1"/></material>
  <material name="orange"><color rgba="0.902 0.624 0 1"/></material>
  <material name="light_grey"><color rgba="0.74 0.76 0.78 1"/></material>
  <material name="dark_grey"><color rgba="0.25 0.27 0.3 1"/></material>

  <link name="left_arm">
    <inertial>
      <origin xyz="0 0 -0.06376870661657008"/>
      <mass value="3.083276839957533"/>
      <inertia ixx="0.05386568898408416" ixy="0" ixz="0"
               iyy="0.05386568898408416" iyz="0" izz="0.003"/>
    </inertial>
    <visual>
      <origin xyz="0 0.022 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.06" length="0.036"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.022 -0.09"/>
      <geometry><box size="0.07 0.032 0.18"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.022 -0.3875"/>
      <geometry><box size="0.03 0.016 0.415"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.022 -0.592" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.018" length="0.03"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.022" length="0.092"/></geometry>
      <material name="light_grey"/>
    </visual>
  </link>

  <joint name="left_contact" type="fixed">
    <parent link="left_arm"/>
    <child link="left_foot"/>
    <origin xyz="0 0 -0.61"/>
  </joint>
  <link name="left_foot"/>

  <joint name="elbow" type="continuous">
    <parent link="left_arm"/>
    <child link="right_arm"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_arm">
    <inertial>
      <origin xyz="0 0 -0.06376870661657008"/>
      <mass value="3.083276839957533"/>
      <inertia ixx="0.05386568898408416" ixy="0" ixz="0"
               iyy="0.05386568898408416" iyz="0" izz="0.003"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.022 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.06" length="0.036"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.022 -0.09"/>
      <geometry><box size="0.07 0.032 0.18"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.022 -0.3875"/>
      <geometry><box size="0.03 0.016 0.415"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.022 -0.592" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.018" length="0.03"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="right_contact" type="fixed">
    <parent link="right_arm"/>
    <child link="right_foot"/>
    <origin xyz="0 0 -0.61"/>
  </joint>
  <link name="right_foot"/>
</robot>
