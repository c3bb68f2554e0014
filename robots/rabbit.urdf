<?xml version="1.0"?>
<!--
  RABBIT (Chevallereau et al. 2003): five links, point feet, motors at the hips and knees, no
  rotor inertia. Figures from Westervelt et al. (2007), as used in Rosa and Lynch, "A Topological
  Approach to Gait Generation for Biped Robots". The joint limits are not from these sources.

  The model is planar: the limbs are drawn to either side only so that both can be seen. Of each
  inertia only iyy is data; ixx and izz merely make it physically valid.
-->
<robot name="rabbit">
  <material name="blue"><color rgba="0 0.447 0.698 1"/></material>
  <material name="orange"><color rgba="0.902 0.624 0 1"/></material>
  <material name="light_grey"><color rgba="0.74 0.76 0.78 1"/></material>
  <material name="dark_grey"><color rgba="0.25 0.27 0.3 1"/></material>

  <link name="torso">
    <inertial>
      <origin xyz="0 0 0.24"/>
      <mass value="12"/>
      <inertia ixx="1.33" ixy="0" ixz="0" iyy="1.33" iyz="0" izz="0.07"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.075" length="0.11"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.1"/>
      <geometry><box size="0.09 0.1 0.2"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.395"/>
      <geometry><box size="0.15 0.2 0.43"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.62"/>
      <geometry><box size="0.11 0.16 0.02"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.25" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.04" length="0.23"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="left_hip" type="revolute">
    <parent link="torso"/>
    <child link="left_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.6" upper="1.6" effort="150" velocity="20"/>
  </joint>
  <link name="left_thigh">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="6.8"/>
      <inertia ixx="0.47" ixy="0" ixz="0" iyy="0.47" iyz="0" izz="0.02"/>
    </inertial>
    <visual>
      <origin xyz="0 0.085 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.06" length="0.056"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.03" length="0.07"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 -0.1"/>
      <geometry><box size="0.075 0.05 0.2"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 -0.3"/>
      <geometry><box size="0.048 0.04 0.2"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_knee" type="revolute">
    <parent link="left_thigh"/>
    <child link="left_shank"/>
    <origin xyz="0 0 -0.4"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="2.3" effort="150" velocity="20"/>
  </joint>
  <link name="left_shank">
    <inertial>
      <origin xyz="0 0 -0.24"/>
      <mass value="3.2"/>
      <inertia ixx="0.2" ixy="0" ixz="0" iyy="0.2" iyz="0" izz="0.01"/>
    </inertial>
    <visual>
      <origin xyz="0 0.085 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.04" length="0.056"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 -0.13"/>
      <geometry><box size="0.038 0.034 0.26"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 -0.3223"/>
      <geometry><cylinder radius="0.014" length="0.1246"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 -0.3846"/>
      <geometry><sphere radius="0.0154"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="left_contact" type="fixed">
    <parent link="left_shank"/>
    <child link="left_foot"/>
    <origin xyz="0 0 -0.4"/>
  </joint>
  <link name="left_foot"/>

  <joint name="right_hip" type="revolute">
    <parent link="torso"/>
    <child link="right_thigh"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.6" upper="1.6" effort="150" velocity="20"/>
  </joint>
  <link name="right_thigh">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="6.8"/>
      <inertia ixx="0.47" ixy="0" ixz="0" iyy="0.47" iyz="0" izz="0.02"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.085 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.06" length="0.056"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.085 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.03" length="0.07"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.085 -0.1"/>
      <geometry><box size="0.075 0.05 0.2"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.085 -0.3"/>
      <geometry><box size="0.048 0.04 0.2"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_knee" type="revolute">
    <parent link="right_thigh"/>
    <child link="right_shank"/>
    <origin xyz="0 0 -0.4"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="2.3" effort="150" velocity="20"/>
  </joint>
  <link name="right_shank">
    <inertial>
      <origin xyz="0 0 -0.24"/>
      <mass value="3.2"/>
      <inertia ixx="0.2" ixy="0" ixz="0" iyy="0.2" iyz="0" izz="0.01"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.085 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.04" length="0.056"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.085 -0.13"/>
      <geometry><box size="0.038 0.034 0.26"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.085 -0.3223"/>
      <geometry><cylinder radius="0.014" length="0.1246"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.085 -0.3846"/>
      <geometry><sphere radius="0.0154"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="right_contact" type="fixed">
    <parent link="right_shank"/>
    <child link="right_foot"/>
    <origin xyz="0 0 -0.4"/>
  </joint>
  <link name="right_foot"/>
</robot>
