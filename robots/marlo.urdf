<?xml version="1.0"?>
<!--
  MARLO: a spatial biped with point feet and four-bar legs. Figures from Rosa and Lynch, "A
  Topological Approach to Gait Generation for Biped Robots", and its companion material; here the
  left leg is the exact mirror image of the right.

  Motors drive each hip, thigh and shin. URDF cannot close a loop, so each parallelogram is cut
  between bar_tip and bar_socket. These frames coincide when knee = shin - thigh and bar = thigh -
  shin. The effort and speed limits are not from the paper.
-->
<robot name="marlo">
  <material name="blue"><color rgba="0 0.447 0.698 1"/></material>
  <material name="orange"><color rgba="0.902 0.624 0 1"/></material>
  <material name="light_grey"><color rgba="0.74 0.76 0.78 1"/></material>
  <material name="dark_grey"><color rgba="0.25 0.27 0.3 1"/></material>

  <link name="torso">
    <inertial>
      <origin xyz="-0.0018 0 0.3024"/>
      <mass value="16.3106"/>
      <inertia ixx="0.913544" ixy="0" ixz="0" iyy="1.226206" iyz="0" izz="0.549264"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.35"/>
      <geometry><box size="0.28 0.34 0.4"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.565"/>
      <geometry><box size="0.22 0.28 0.03"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.143 0 0.43"/>
      <geometry><box size="0.012 0.22 0.12"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.045" length="0.34"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.126 0 0.05"/>
      <geometry><box size="0.025 0.11 0.22"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="-0.126 0 0.05"/>
      <geometry><box size="0.025 0.11 0.22"/></geometry>
      <material name="light_grey"/>
    </visual>
  </link>

  <joint name="left_hip" type="continuous">
    <parent link="torso"/>
    <child link="left_hip_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit effort="300" velocity="30"/>
  </joint>
  <link name="left_hip_link">
    <inertial>
      <origin xyz="0.00025 0.15055 0.00678"/>
      <mass value="12.84085"/>
      <inertia ixx="0.11101" ixy="-0.00489" ixz="0.003" iyy="0.10791" iyz="-0.01393" izz="0.06896"/>
    </inertial>
    <visual>
      <origin xyz="0 0.085 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.095" length="0.07"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.229 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.095" length="0.07"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.27 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.065" length="0.02"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.13 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.03" length="0.22"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.157 0.097"/>
      <geometry><box size="0.09 0.2 0.02"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="left_thigh_spring_mount" type="fixed">
    <parent link="left_hip_link"/>
    <child link="left_thigh_spring"/>
    <origin xyz="0 0.157 0"/>
  </joint>
  <link name="left_thigh_spring">
    <inertial>
      <origin xyz="-0.0887 -0.0189 -0.0891"/>
      <mass value="1.9613"/>
      <inertia ixx="0.0371" ixy="-0.0028" ixz="0.0064" iyy="0.0399" iyz="-0.0032" izz="0.0142"/>
    </inertial>
    <visual>
      <origin xyz="-0.085 -0.019 -0.085" rpy="0 0.7854 0"/>
      <geometry><box size="0.012 0.03 0.24"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="-0.115 -0.019 -0.055" rpy="0 0.4461 0"/>
      <geometry><cylinder radius="0.008" length="0.255"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="-0.17 -0.019 -0.17" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.016" length="0.036"/></geometry>
      <material name="light_grey"/>
    </visual>
  </link>

  <joint name="left_shin_spring_mount" type="fixed">
    <parent link="left_hip_link"/>
    <child link="left_shin_spring"/>
    <origin xyz="0 0.157 0"/>
  </joint>
  <link name="left_shin_spring">
    <inertial>
      <origin xyz="0.0889 0.0191 -0.0884"/>
      <mass value="1.9793"/>
      <inertia ixx="0.0373" ixy="-0.0027" ixz="-0.0063" iyy="0.04" iyz="0.0032" izz="0.0143"/>
    </inertial>
    <visual>
      <origin xyz="0.085 0.019 -0.085" rpy="0 -0.7854 0"/>
      <geometry><box size="0.012 0.03 0.24"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.115 0.019 -0.055" rpy="0 -0.4461 0"/>
      <geometry><cylinder radius="0.008" length="0.255"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0.17 0.019 -0.17" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.016" length="0.036"/></geometry>
      <material name="light_grey"/>
    </visual>
  </link>

  <joint name="left_thigh" type="continuous">
    <parent link="left_hip_link"/>
    <child link="left_thigh_link"/>
    <origin xyz="0 0.157 0"/>
    <axis xyz="0 1 0"/>
    <limit effort="300" velocity="30"/>
  </joint>
  <link name="left_thigh_link">
    <inertial>
      <origin xyz="-0.0157 0.0045 -0.1822"/>
      <mass value="0.7555"/>
      <inertia ixx="0.0295" ixy="0" ixz="-0.0006" iyy="0.0309" iyz="0.0004" izz="0.0024"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.25"/>
      <geometry><cylinder radius="0.02" length="0.5"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.055" length="0.04"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_knee" type="continuous">
    <parent link="left_thigh_link"/>
    <child link="left_lower_leg"/>
    <origin xyz="0 0 -0.5"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="left_lower_leg">
    <inertial>
      <origin xyz="0.00017 -0.00002 -0.15203"/>
      <mass value="0.39465"/>
      <inertia ixx="0.01272" ixy="0" ixz="0" iyy="0.0126" iyz="0" izz="0.00019"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.028" length="0.05"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.2412"/>
      <geometry><cylinder radius="0.016" length="0.4824"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.4824"/>
      <geometry><sphere radius="0.0176"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.4" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.022" length="0.046"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="left_contact" type="fixed">
    <parent link="left_lower_leg"/>
    <child link="left_foot"/>
    <origin xyz="0 0 -0.5"/>
  </joint>
  <link name="left_foot"/>

  <joint name="left_bar_socket_mount" type="fixed">
    <parent link="left_lower_leg"/>
    <child link="left_bar_socket"/>
    <origin xyz="0 0 -0.4"/>
  </joint>
  <link name="left_bar_socket"/>

  <joint name="left_shin" type="continuous">
    <parent link="left_hip_link"/>
    <child link="left_shin_link"/>
    <origin xyz="0 0.157 0"/>
    <axis xyz="0 1 0"/>
    <limit effort="300" velocity="30"/>
  </joint>
  <link name="left_shin_link">
    <inertial>
      <origin xyz="0.0253 -0.0062 -0.1435"/>
      <mass value="0.7671"/>
      <inertia ixx="0.021" ixy="-0.0001" ixz="0.0014" iyy="0.0228" iyz="-0.0004" izz="0.0029"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.2"/>
      <geometry><cylinder radius="0.018" length="0.4"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_bar" type="continuous">
    <parent link="left_shin_link"/>
    <child link="left_bar_link"/>
    <origin xyz="0 0 -0.4"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="left_bar_link">
    <inertial>
      <origin xyz="0.0014 0 -0.1137"/>
      <mass value="0.646"/>
      <inertia ixx="0.0179" ixy="0" ixz="0.0001" iyy="0.0176" iyz="0" izz="0.0005"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.026" length="0.048"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.25"/>
      <geometry><cylinder radius="0.013" length="0.5"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="left_bar_tip_mount" type="fixed">
    <parent link="left_bar_link"/>
    <child link="left_bar_tip"/>
    <origin xyz="0 0 -0.5"/>
  </joint>
  <link name="left_bar_tip"/>

  <joint name="right_hip" type="continuous">
    <parent link="torso"/>
    <child link="right_hip_link"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit effort="300" velocity="30"/>
  </joint>
  <link name="right_hip_link">
    <inertial>
      <origin xyz="0.00025 -0.15055 0.00678"/>
      <mass value="12.84085"/>
      <inertia ixx="0.11101" ixy="0.00489" ixz="0.003" iyy="0.10791" iyz="0.01393" izz="0.06896"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.085 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.095" length="0.07"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.229 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.095" length="0.07"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.27 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.065" length="0.02"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.13 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.03" length="0.22"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.157 0.097"/>
      <geometry><box size="0.09 0.2 0.02"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="right_thigh_spring_mount" type="fixed">
    <parent link="right_hip_link"/>
    <child link="right_thigh_spring"/>
    <origin xyz="0 -0.157 0"/>
  </joint>
  <link name="right_thigh_spring">
    <inertial>
      <origin xyz="-0.0887 0.0189 -0.0891"/>
      <mass value="1.9613"/>
      <inertia ixx="0.0371" ixy="0.0028" ixz="0.0064" iyy="0.0399" iyz="0.0032" izz="0.0142"/>
    </inertial>
    <visual>
      <origin xyz="-0.085 0.019 -0.085" rpy="0 0.7854 0"/>
      <geometry><box size="0.012 0.03 0.24"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="-0.115 0.019 -0.055" rpy="0 0.4461 0"/>
      <geometry><cylinder radius="0.008" length="0.255"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="-0.17 0.019 -0.17" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.016" length="0.036"/></geometry>
      <material name="light_grey"/>
    </visual>
  </link>

  <joint name="right_shin_spring_mount" type="fixed">
    <parent link="right_hip_link"/>
    <child link="right_shin_spring"/>
    <origin xyz="0 -0.157 0"/>
  </joint>
  <link name="right_shin_spring">
    <inertial>
      <origin xyz="0.0889 -0.0191 -0.0884"/>
      <mass value="1.9793"/>
      <inertia ixx="0.0373" ixy="0.0027" ixz="-0.0063" iyy="0.04" iyz="-0.0032" izz="0.0143"/>
    </inertial>
    <visual>
      <origin xyz="0.085 -0.019 -0.085" rpy="0 -0.7854 0"/>
      <geometry><box size="0.012 0.03 0.24"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.115 -0.019 -0.055" rpy="0 -0.4461 0"/>
      <geometry><cylinder radius="0.008" length="0.255"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0.17 -0.019 -0.17" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.016" length="0.036"/></geometry>
      <material name="light_grey"/>
    </visual>
  </link>

  <joint name="right_thigh" type="continuous">
    <parent link="right_hip_link"/>
    <child link="right_thigh_link"/>
    <origin xyz="0 -0.157 0"/>
    <axis xyz="0 1 0"/>
    <limit effort="300" velocity="30"/>
  </joint>
  <link name="right_thigh_link">
    <inertial>
      <origin xyz="-0.0157 -0.0045 -0.1822"/>
      <mass value="0.7555"/>
      <inertia ixx="0.0295" ixy="0" ixz="-0.0006" iyy="0.0309" iyz="-0.0004" izz="0.0024"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.25"/>
      <geometry><cylinder radius="0.02" length="0.5"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.055" length="0.04"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_knee" type="continuous">
    <parent link="right_thigh_link"/>
    <child link="right_lower_leg"/>
    <origin xyz="0 0 -0.5"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_lower_leg">
    <inertial>
      <origin xyz="0.00017 0.00002 -0.15203"/>
      <mass value="0.39465"/>
      <inertia ixx="0.01272" ixy="0" ixz="0" iyy="0.0126" iyz="0" izz="0.00019"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.028" length="0.05"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.2412"/>
      <geometry><cylinder radius="0.016" length="0.4824"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.4824"/>
      <geometry><sphere radius="0.0176"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.4" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.022" length="0.046"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="right_contact" type="fixed">
    <parent link="right_lower_leg"/>
    <child link="right_foot"/>
    <origin xyz="0 0 -0.5"/>
  </joint>
  <link name="right_foot"/>

  <joint name="right_bar_socket_mount" type="fixed">
    <parent link="right_lower_leg"/>
    <child link="right_bar_socket"/>
    <origin xyz="0 0 -0.4"/>
  </joint>
  <link name="right_bar_socket"/>

  <joint name="right_shin" type="continuous">
    <parent link="right_hip_link"/>
    <child link="right_shin_link"/>
    <origin xyz="0 -0.157 0"/>
    <axis xyz="0 1 0"/>
    <limit effort="300" velocity="30"/>
  </joint>
  <link name="right_shin_link">
    <inertial>
      <origin xyz="0.0253 0.0062 -0.1435"/>
      <mass value="0.7671"/>
      <inertia ixx="0.021" ixy="0.0001" ixz="0.0014" iyy="0.0228" iyz="0.0004" izz="0.0029"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.2"/>
      <geometry><cylinder radius="0.018" length="0.4"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_bar" type="continuous">
    <parent link="right_shin_link"/>
    <child link="right_bar_link"/>
    <origin xyz="0 0 -0.4"/>
    <axis xyz="0 1 0"/>
  </joint>
  <link name="right_bar_link">
    <inertial>
      <origin xyz="0.0014 0 -0.1137"/>
      <mass value="0.646"/>
      <inertia ixx="0.0179" ixy="0" ixz="0.0001" iyy="0.0176" iyz="0" izz="0.0005"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.026" length="0.048"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.25"/>
      <geometry><cylinder radius="0.013" length="0.5"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="right_bar_tip_mount" type="fixed">
    <parent link="right_bar_link"/>
    <child link="right_bar_tip"/>
    <origin xyz="0 0 -0.5"/>
  </joint>
  <link name="right_bar_tip"/>
</robot>
