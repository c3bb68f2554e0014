<?xml version="1.0"?>
<!--
  Planar human walker: thirteen links and twelve passive joints, in contact at the ankles. Figures
  from the female segment data of Dumas, Chèze and Verriest (2007) for a 63.9 kg body less its
  feet, as used in Rosa and Lynch, "A Topological Approach to Gait Generation for Biped Robots".

  Two features are not anatomical, and the paper's gaits depend on both: the back joint is at the
  neck, so the torso hangs from it, and the wrist's offset repeats the upper arm's length.

  The model is planar: the limbs are drawn to either side only so that both can be seen. Of each
  inertia only iyy is data; ixx and izz merely make it physically valid.
-->
<robot name="human">
  <material name="blue"><color rgba="0 0.447 0.698 1"/></material>
  <material name="orange"><color rgba="0.902 0.624 0 1"/></material>
  <material name="light_grey"><color rgba="0.74 0.76 0.78 1"/></material>
  <material name="dark_grey"><color rgba="0.25 0.27 0.3 1"/></material>

  <link name="pelvis">
    <inertial>
      <origin xyz="0 0 -0.02494944007"/>
      <mass value="9.3294"/>
      <inertia ixx="0.06733696432" ixy="0" ixz="0" iyy="0.06733696432" iyz="0" izz="0.003"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.04" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.085" length="0.13"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.065 -0.04"/>
      <geometry><sphere radius="0.085"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.065 -0.04"/>
      <geometry><sphere radius="0.085"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.2135"/>
      <geometry><cylinder radius="0.018" length="0.427"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="back" type="continuous">
    <parent link="pelvis"/>
    <child link="torso"/>
    <origin xyz="0 0 0.427"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="torso">
    <inertial>
      <origin xyz="0 0 -0.186172"/>
      <mass value="19.4256"/>
      <inertia ixx="0.2978696037" ixy="0" ixz="0" iyy="0.2978696037" iyz="0" izz="0.01"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.215"/>
      <geometry><box size="0.15 0.13 0.23"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.073" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.05" length="0.3"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.1" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.075" length="0.13"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.33" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.075" length="0.13"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.065 -0.215"/>
      <geometry><cylinder radius="0.075" length="0.23"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.065 -0.1"/>
      <geometry><sphere radius="0.075"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.065 -0.33"/>
      <geometry><sphere radius="0.075"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.065 -0.215"/>
      <geometry><cylinder radius="0.075" length="0.23"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.065 -0.1"/>
      <geometry><sphere radius="0.075"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.065 -0.33"/>
      <geometry><sphere radius="0.075"/></geometry>
      <material name="light_grey"/>
    </visual>
  </link>

  <joint name="neck" type="continuous">
    <parent link="torso"/>
    <child link="head"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="head">
    <inertial>
      <origin xyz="0 0 0.145475"/>
      <mass value="4.2813"/>
      <inertia ixx="0.02466375585" ixy="0" ixz="0" iyy="0.02466375585" iyz="0" izz="0.001"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.0275"/>
      <geometry><cylinder radius="0.042" length="0.125"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.158"/>
      <geometry><sphere radius="0.095"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0.093 0 0.145"/>
      <geometry><sphere radius="0.016"/></geometry>
      <material name="light_grey"/>
    </visual>
  </link>

  <joint name="left_shoulder" type="continuous">
    <parent link="torso"/>
    <child link="left_upper_arm"/>
    <origin xyz="0 0 -0.073"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="left_upper_arm">
    <inertial>
      <origin xyz="0 0 -0.104193"/>
      <mass value="1.4058"/>
      <inertia ixx="0.008063373898" ixy="0" ixz="0" iyy="0.008063373898" iyz="0" izz="0.0004"/>
    </inertial>
    <visual>
      <origin xyz="0 0.185 0"/>
      <geometry><sphere radius="0.048"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.185 -0.1148"/>
      <geometry><cylinder radius="0.035" length="0.2295"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_elbow" type="continuous">
    <parent link="left_upper_arm"/>
    <child link="left_forearm"/>
    <origin xyz="0 0 -0.2295"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="left_forearm">
    <inertial>
      <origin xyz="0 0 -0.101517"/>
      <mass value="0.8307"/>
      <inertia ixx="0.003167511019" ixy="0" ixz="0" iyy="0.003167511019" iyz="0" izz="0.0002"/>
    </inertial>
    <visual>
      <origin xyz="0 0.185 0"/>
      <geometry><sphere radius="0.037"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.185 -0.1148"/>
      <geometry><cylinder radius="0.027" length="0.2295"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_wrist" type="continuous">
    <parent link="left_forearm"/>
    <child link="left_hand"/>
    <origin xyz="0 0 -0.2295"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="left_hand">
    <inertial>
      <origin xyz="0 0 -0.054528"/>
      <mass value="0.3195"/>
      <inertia ixx="0.0005418056718" ixy="0" ixz="0" iyy="0.0005418056718" iyz="0" izz="0.00003"/>
    </inertial>
    <visual>
      <origin xyz="0 0.185 0"/>
      <geometry><sphere radius="0.028"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.185 -0.078"/>
      <geometry><box size="0.06 0.024 0.116"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.185 -0.136" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.03" length="0.024"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_hip" type="continuous">
    <parent link="pelvis"/>
    <child link="left_thigh"/>
    <origin xyz="0 0 -0.093"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="left_thigh">
    <inertial>
      <origin xyz="0 0 -0.1426945"/>
      <mass value="9.3294"/>
      <inertia ixx="0.1368628055" ixy="0" ixz="0" iyy="0.1368628055" iyz="0" izz="0.007"/>
    </inertial>
    <visual>
      <origin xyz="0 0.08 0"/>
      <geometry><sphere radius="0.066"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.08 -0.1893"/>
      <geometry><cylinder radius="0.055" length="0.3785"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_knee" type="continuous">
    <parent link="left_thigh"/>
    <child link="left_shank"/>
    <origin xyz="0 0 -0.3785"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="left_shank">
    <inertial>
      <origin xyz="0 0 -0.156954"/>
      <mass value="2.8755"/>
      <inertia ixx="0.03402604569" ixy="0" ixz="0" iyy="0.03402604569" iyz="0" izz="0.002"/>
    </inertial>
    <visual>
      <origin xyz="0 0.08 0"/>
      <geometry><sphere radius="0.056"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.08 -0.11"/>
      <geometry><cylinder radius="0.04" length="0.22"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.08 -0.22"/>
      <geometry><sphere radius="0.04"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.08 -0.2922"/>
      <geometry><cylinder radius="0.022" length="0.1443"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.08 -0.3643"/>
      <geometry><sphere radius="0.0242"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="left_contact" type="fixed">
    <parent link="left_shank"/>
    <child link="left_foot"/>
    <origin xyz="0 0 -0.3885"/>
  </joint>
  <link name="left_foot"/>

  <joint name="right_shoulder" type="continuous">
    <parent link="torso"/>
    <child link="right_upper_arm"/>
    <origin xyz="0 0 -0.073"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_upper_arm">
    <inertial>
      <origin xyz="0 0 -0.104193"/>
      <mass value="1.4058"/>
      <inertia ixx="0.008063373898" ixy="0" ixz="0" iyy="0.008063373898" iyz="0" izz="0.0004"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.185 0"/>
      <geometry><sphere radius="0.048"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.185 -0.1148"/>
      <geometry><cylinder radius="0.035" length="0.2295"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_elbow" type="continuous">
    <parent link="right_upper_arm"/>
    <child link="right_forearm"/>
    <origin xyz="0 0 -0.2295"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_forearm">
    <inertial>
      <origin xyz="0 0 -0.101517"/>
      <mass value="0.8307"/>
      <inertia ixx="0.003167511019" ixy="0" ixz="0" iyy="0.003167511019" iyz="0" izz="0.0002"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.185 0"/>
      <geometry><sphere radius="0.037"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.185 -0.1148"/>
      <geometry><cylinder radius="0.027" length="0.2295"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_wrist" type="continuous">
    <parent link="right_forearm"/>
    <child link="right_hand"/>
    <origin xyz="0 0 -0.2295"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_hand">
    <inertial>
      <origin xyz="0 0 -0.054528"/>
      <mass value="0.3195"/>
      <inertia ixx="0.0005418056718" ixy="0" ixz="0" iyy="0.0005418056718" iyz="0" izz="0.00003"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.185 0"/>
      <geometry><sphere radius="0.028"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.185 -0.078"/>
      <geometry><box size="0.06 0.024 0.116"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.185 -0.136" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.03" length="0.024"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_hip" type="continuous">
    <parent link="pelvis"/>
    <child link="right_thigh"/>
    <origin xyz="0 0 -0.093"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_thigh">
    <inertial>
      <origin xyz="0 0 -0.1426945"/>
      <mass value="9.3294"/>
      <inertia ixx="0.1368628055" ixy="0" ixz="0" iyy="0.1368628055" iyz="0" izz="0.007"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.08 0"/>
      <geometry><sphere radius="0.066"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.08 -0.1893"/>
      <geometry><cylinder radius="0.055" length="0.3785"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_knee" type="continuous">
    <parent link="right_thigh"/>
    <child link="right_shank"/>
    <origin xyz="0 0 -0.3785"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_shank">
    <inertial>
      <origin xyz="0 0 -0.156954"/>
      <mass value="2.8755"/>
      <inertia ixx="0.03402604569" ixy="0" ixz="0" iyy="0.03402604569" iyz="0" izz="0.002"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.08 0"/>
      <geometry><sphere radius="0.056"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.08 -0.11"/>
      <geometry><cylinder radius="0.04" length="0.22"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.08 -0.22"/>
      <geometry><sphere radius="0.04"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.08 -0.2922"/>
      <geometry><cylinder radius="0.022" length="0.1443"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.08 -0.3643"/>
      <geometry><sphere radius="0.0242"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="right_contact" type="fixed">
    <parent link="right_shank"/>
    <child link="right_foot"/>
    <origin xyz="0 0 -0.3885"/>
  </joint>
  <link name="right_foot"/>
</robot>
