<?xml version="1.0"?>
<!--
  Kneed walker: five point masses, point feet, passive hips and knees that lock. Figures from Hsu
  Chen (2007), with the masses of the Drake example, as used in Rosa and Lynch, "A Topological
  Approach to Gait Generation for Biped Robots".

  The model is planar: the limbs are drawn to either side only so that both can be seen.
-->
<robot name="kneed">
  <material name="blue"><color rgba="0 0.447 0.698 1"/></material>
  <material name="orange"><color rgba="0.902 0.624 0 1"/></material>
  <material name="light_grey"><color rgba="0.74 0.76 0.78 1"/></material>
  <material name="dark_grey"><color rgba="0.25 0.27 0.3 1"/></material>

  <link name="hip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="10"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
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
  </link>

  <joint name="left_hip" type="continuous">
    <parent link="hip"/>
    <child link="left_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="left_thigh">
    <inertial>
      <origin xyz="0 0 -0.25"/>
      <mass value="2.5"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0.06 -0.25"/>
      <geometry><cylinder radius="0.016" length="0.5"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.06 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.045" length="0.036"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.06 -0.25"/>
      <geometry><sphere radius="0.044"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_knee" type="revolute">
    <parent link="left_thigh"/>
    <child link="left_shank"/>
    <origin xyz="0 0 -0.5"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="2.6" effort="0" velocity="100"/>
  </joint>
  <link name="left_shank">
    <inertial>
      <origin xyz="0 0 -0.25"/>
      <mass value="2.5"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0.06 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.028" length="0.044"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.06 -0.2412"/>
      <geometry><cylinder radius="0.016" length="0.4824"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.06 -0.4824"/>
      <geometry><sphere radius="0.0176"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.06 -0.25"/>
      <geometry><sphere radius="0.044"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_contact" type="fixed">
    <parent link="left_shank"/>
    <child link="left_foot"/>
    <origin xyz="0 0 -0.5"/>
  </joint>
  <link name="left_foot"/>

  <joint name="right_hip" type="continuous">
    <parent link="hip"/>
    <child link="right_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_thigh">
    <inertial>
      <origin xyz="0 0 -0.25"/>
      <mass value="2.5"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.06 -0.25"/>
      <geometry><cylinder radius="0.016" length="0.5"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.06 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.045" length="0.036"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.06 -0.25"/>
      <geometry><sphere radius="0.044"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_knee" type="revolute">
    <parent link="right_thigh"/>
    <child link="right_shank"/>
    <origin xyz="0 0 -0.5"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="2.6" effort="0" velocity="100"/>
  </joint>
  <link name="right_shank">
    <inertial>
      <origin xyz="0 0 -0.25"/>
      <mass value="2.5"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.06 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.028" length="0.044"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.06 -0.2412"/>
      <geometry><cylinder radius="0.016" length="0.4824"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.06 -0.4824"/>
      <geometry><sphere radius="0.0176"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.06 -0.25"/>
      <geometry><sphere radius="0.044"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_contact" type="fixed">
    <parent link="right_shank"/>
    <child link="right_foot"/>
    <origin xyz="0 0 -0.5"/>
  </joint>
  <link name="right_foot"/>
</robot>
