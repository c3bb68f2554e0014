<?xml version="1.0"?>
<!--
  Five-link spatial walker: point feet, two-axis hips and six motors. Figures from Chevallereau,
  Grizzle and Shih (2009), as used in Rosa and Lynch, "A Topological Approach to Gait Generation
  for Biped Robots". The effort and speed limits are not from these sources.
-->
<robot name="five-link-3d">
  <material name="blue"><color rgba="0 0.447 0.698 1"/></material>
  <material name="orange"><color rgba="0.902 0.624 0 1"/></material>
  <material name="light_grey"><color rgba="0.74 0.76 0.78 1"/></material>
  <material name="dark_grey"><color rgba="0.25 0.27 0.3 1"/></material>

  <link name="torso">
    <inertial>
      <origin xyz="0 0 0.05"/>
      <mass value="5.5"/>
      <inertia ixx="0.08333333333333333" ixy="0" ixz="0"
               iyy="0.08333333333333333" iyz="0" izz="0.08333333333333333"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.12"/>
      <geometry><box size="0.1 0.15 0.17"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.01"/>
      <geometry><box size="0.06 0.08 0.05"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.014" length="0.15"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.05 0 0.17"/>
      <geometry><box size="0.01 0.1 0.03"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="left_hip_roll" type="continuous">
    <parent link="torso"/>
    <child link="left_hip"/>
    <origin xyz="0 0.075 0"/>
    <axis xyz="1 0 0"/>
    <limit effort="100" velocity="30"/>
  </joint>
  <link name="left_hip">
    <visual>
      <origin xyz="0 0 0" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.018" length="0.08"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="left_hip_pitch" type="continuous">
    <parent link="left_hip"/>
    <child link="left_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit effort="100" velocity="30"/>
  </joint>
  <link name="left_thigh">
    <inertial>
      <origin xyz="0 0 -0.1375"/>
      <mass value="0.875"/>
      <inertia ixx="0.08333333333333333" ixy="0" ixz="0"
               iyy="0.08333333333333333" iyz="0" izz="0.08333333333333333"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.03" length="0.046"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.1375"/>
      <geometry><cylinder radius="0.017" length="0.275"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_knee" type="continuous">
    <parent link="left_thigh"/>
    <child link="left_shank"/>
    <origin xyz="0 0 -0.275"/>
    <axis xyz="0 1 0"/>
    <limit effort="100" velocity="30"/>
  </joint>
  <link name="left_shank">
    <inertial>
      <origin xyz="0 0 -0.1375"/>
      <mass value="0.875"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.024" length="0.042"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.1309"/>
      <geometry><cylinder radius="0.012" length="0.2618"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.2618"/>
      <geometry><sphere radius="0.0132"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="left_contact" type="fixed">
    <parent link="left_shank"/>
    <child link="left_foot"/>
    <origin xyz="0 0 -0.275"/>
  </joint>
  <link name="left_foot"/>

  <joint name="right_hip_roll" type="continuous">
    <parent link="torso"/>
    <child link="right_hip"/>
    <origin xyz="0 -0.075 0"/>
    <axis xyz="1 0 0"/>
    <limit effort="100" velocity="30"/>
  </joint>
  <link name="right_hip">
    <visual>
      <origin xyz="0 0 0" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.018" length="0.08"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="right_hip_pitch" type="continuous">
    <parent link="right_hip"/>
    <child link="right_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit effort="100" velocity="30"/>
  </joint>
  <link name="right_thigh">
    <inertial>
      <origin xyz="0 0 -0.1375"/>
      <mass value="0.875"/>
      <inertia ixx="0.08333333333333333" ixy="0" ixz="0"
               iyy="0.08333333333333333" iyz="0" izz="0.08333333333333333"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.03" length="0.046"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.1375"/>
      <geometry><cylinder radius="0.017" length="0.275"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_knee" type="continuous">
    <parent link="right_thigh"/>
    <child link="right_shank"/>
    <origin xyz="0 0 -0.275"/>
    <axis xyz="0 1 0"/>
    <limit effort="100" velocity="30"/>
  </joint>
  <link name="right_shank">
    <inertial>
      <origin xyz="0 0 -0.1375"/>
      <mass value="0.875"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.024" length="0.042"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.1309"/>
      <geometry><cylinder radius="0.012" length="0.2618"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.2618"/>
      <geometry><sphere radius="0.0132"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="right_contact" type="fixed">
    <parent link="right_shank"/>
    <child link="right_foot"/>
    <origin xyz="0 0 -0.275"/>
  </joint>
  <link name="right_foot"/>
</robot>
