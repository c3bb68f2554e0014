<?xml version="1.0"?>
<!--
  Atlas: the DARPA Robotics Challenge model (v3) of Boston Dynamics' humanoid. Figures from Rosa
  and Lynch, "A Topological Approach to Gait Generation for Biped Robots", and its companion
  material.

  The paper's two changes are included: the arms hang down at zero, and ltorso and mtorso have
  their centres of mass on the mirror plane. Joint ranges are the maker's, so those of the arms
  refer to the arms-out pose. The underside of each foot's collision box is its sole.
-->
<robot name="atlas">
  <material name="blue"><color rgba="0 0.447 0.698 1"/></material>
  <material name="orange"><color rgba="0.902 0.624 0 1"/></material>
  <material name="light_grey"><color rgba="0.74 0.76 0.78 1"/></material>
  <material name="dark_grey"><color rgba="0.25 0.27 0.3 1"/></material>

  <link name="pelvis">
    <inertial>
      <origin xyz="0.0111 0 0.0271"/>
      <mass value="17.882"/>
      <inertia ixx="0.1244" ixy="0.0008" ixz="-0.0007" iyy="0.0958" iyz="-0.0005" izz="0.1167"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.065"/>
      <geometry><box size="0.2 0.25 0.11"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.02"/>
      <geometry><box size="0.15 0.07 0.1"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="back_bkz" type="revolute">
    <parent link="pelvis"/>
    <child link="ltorso"/>
    <origin xyz="-0.0125 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.663225115757845" upper="0.663225115757845" effort="124.016" velocity="12"/>
  </joint>
  <link name="ltorso">
    <inertial>
      <origin xyz="-0.01129844 0 0.074683465"/>
      <mass value="2.409"/>
      <inertia ixx="0.00390920293726262" ixy="-5.0449050133997e-08" ixz="-0.000342157131733248"
               iyy="0.00341693564177883" iyz="4.87119391242005e-07" izz="0.00174492354281068"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.135"/>
      <geometry><cylinder radius="0.07" length="0.07"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="back_bky" type="revolute">
    <parent link="ltorso"/>
    <child link="mtorso"/>
    <origin xyz="0 0 0.16197"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.6106907052" upper="0.4384267081" effort="206.843" velocity="12"/>
  </joint>
  <link name="mtorso">
    <inertial>
      <origin xyz="-0.0081626617 0 0.03059743"/>
      <mass value="0.69"/>
      <inertia ixx="0.000454180828173295" ixy="-6.10764317912253e-05" ixz="3.94009362291277e-05"
               iyy="0.000483281649909096" iyz="5.27462965303672e-05" izz="0.000444214867524313"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.01" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.05" length="0.18"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="back_bkx" type="revolute">
    <parent link="mtorso"/>
    <child link="utorso"/>
    <origin xyz="0 0 0.05"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.69813170079" upper="0.69813170079" effort="200" velocity="12"/>
  </joint>
  <link name="utorso">
    <inertial>
      <origin xyz="-0.0923 0 0.3"/>
      <mass value="52.007"/>
      <inertia ixx="1.466" ixy="0.00362" ixz="0.336" iyy="1.51" iyz="0.001" izz="1.3"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.09"/>
      <geometry><box size="0.22 0.25 0.18"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0.03 0 0.325"/>
      <geometry><box size="0.32 0.36 0.33"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="-0.2 0 0.3"/>
      <geometry><box size="0.17 0.32 0.46"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.195 0 0.34"/>
      <geometry><box size="0.02 0.22 0.19"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.145 0 0.51" rpy="0 0.4636 0"/>
      <geometry><cylinder radius="0.05" length="0.1118"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.0644 0.2 0.3033" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.062" length="0.1"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.0644 -0.2 0.3033" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.062" length="0.1"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="neck_ry" type="revolute">
    <parent link="utorso"/>
    <child link="head"/>
    <origin xyz="0.21672 0 0.53796"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.602138592" upper="1.144935989" effort="5" velocity="12"/>
  </joint>
  <link name="head">
    <inertial>
      <origin xyz="-0.0481 0 0.0457"/>
      <mass value="3.751"/>
      <inertia ixx="0.0108" ixy="-0.0001" ixz="-0.0007" iyy="0.0182" iyz="-0.0003" izz="0.0108"/>
    </inertial>
    <visual>
      <origin xyz="-0.045 0 0.065"/>
      <geometry><box size="0.17 0.16 0.15"/></geometry>
      <material name="light_grey"/>
    </visual>
    <visual>
      <origin xyz="0.04 0 0.09"/>
      <geometry><box size="0.02 0.135 0.045"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0.045 0 0.03" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.026" length="0.04"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="l_leg_hpz" type="revolute">
    <parent link="pelvis"/>
    <child link="l_uglut"/>
    <origin xyz="0 0.089 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.174532925" upper="1.221730476" effort="110" velocity="12"/>
  </joint>
  <link name="l_uglut">
    <inertial>
      <origin xyz="0.0052926157 -0.0034473248 0.0031304579"/>
      <mass value="0.648"/>
      <inertia ixx="0.000742759527761905" ixy="-3.79606841952381e-08" ixz="-2.79548620066667e-05"
               iyy="0.000688179435761905" iyz="-3.27349887895238e-08" izz="0.000412420219842857"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.005"/>
      <geometry><cylinder radius="0.045" length="0.05"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="l_leg_hpx" type="revolute">
    <parent link="l_uglut"/>
    <child link="l_lglut"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.523598776" upper="0.523598776" effort="180" velocity="12"/>
  </joint>
  <link name="l_lglut">
    <inertial>
      <origin xyz="0.013334093 0.017048351 -0.031205161"/>
      <mass value="0.866"/>
      <inertia ixx="0.000691325884472491" ixy="-2.24344336801058e-05" ixz="2.50508046016644e-06"
               iyy="0.00126856307627729" iyz="0.000137862068526721" izz="0.00106486736585534"/>
    </inertial>
    <visual>
      <origin xyz="0.05 0 -0.05" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.062" length="0.135"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="l_leg_hpy" type="revolute">
    <parent link="l_lglut"/>
    <child link="l_uleg"/>
    <origin xyz="0.05 0 -0.05"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.72072011" upper="0.524820506" effort="260" velocity="12"/>
  </joint>
  <link name="l_uleg">
    <inertial>
      <origin xyz="0 0 -0.21"/>
      <mass value="9.209"/>
      <inertia ixx="0.09" ixy="0" ixz="0" iyy="0.09" iyz="0" izz="0.02"/>
    </inertial>
    <visual>
      <origin xyz="-0.004 0 -0.03"/>
      <geometry><sphere radius="0.066"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="-0.019 0 -0.1425" rpy="0 0.1326 0"/>
      <geometry><cylinder radius="0.066" length="0.227"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="-0.034 0 -0.255"/>
      <geometry><sphere radius="0.066"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="-0.042 0 -0.3145" rpy="0 0.1337 0"/>
      <geometry><cylinder radius="0.05" length="0.1201"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="l_leg_kny" type="revolute">
    <parent link="l_uleg"/>
    <child link="l_lleg"/>
    <origin xyz="-0.05 0 -0.374"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="2.385690555" effort="300" velocity="12"/>
  </joint>
  <link name="l_lleg">
    <inertial>
      <origin xyz="0.001 0 -0.187"/>
      <mass value="5.479"/>
      <inertia ixx="0.077" ixy="0" ixz="-0.003" iyy="0.076" iyz="0" izz="0.01"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.06" length="0.135"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.13"/>
      <geometry><cylinder radius="0.056" length="0.22"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.24"/>
      <geometry><sphere radius="0.056"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.325"/>
      <geometry><cylinder radius="0.038" length="0.17"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="l_leg_aky" type="revolute">
    <parent link="l_lleg"/>
    <child link="l_talus"/>
    <origin xyz="0 0 -0.422"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1" upper="0.7" effort="700" velocity="12"/>
  </joint>
  <link name="l_talus">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.125"/>
      <inertia ixx="1.0167445e-05" ixy="0" ixz="0" iyy="8.4277543e-06" iyz="0" izz="1.3010075e-05"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.04" length="0.095"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="l_leg_akx" type="revolute">
    <parent link="l_talus"/>
    <child link="l_foot"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.8" upper="0.8" effort="90" velocity="12"/>
  </joint>
  <link name="l_foot">
    <inertial>
      <origin xyz="0.027 0 -0.067"/>
      <mass value="2.05"/>
      <inertia ixx="0.002" ixy="0" ixz="0" iyy="0.007" iyz="0" izz="0.008"/>
    </inertial>
    <visual>
      <origin xyz="0.0475 0 -0.066"/>
      <geometry><box size="0.263 0.13 0.03"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0.015 0 -0.0335"/>
      <geometry><box size="0.13 0.085 0.035"/></geometry>
      <material name="blue"/>
    </visual>
    <collision>
      <origin xyz="0.0475 0 -0.066"/>
      <geometry><box size="0.263 0.13 0.03"/></geometry>
    </collision>
  </link>

  <joint name="r_leg_hpz" type="revolute">
    <parent link="pelvis"/>
    <child link="r_uglut"/>
    <origin xyz="0 -0.089 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.221730476" upper="0.174532925" effort="110" velocity="12"/>
  </joint>
  <link name="r_uglut">
    <inertial>
      <origin xyz="0.0052926157 0.0034473248 0.0031304579"/>
      <mass value="0.648"/>
      <inertia ixx="0.000742759527761905" ixy="3.79606841952381e-08" ixz="-2.79548620066667e-05"
               iyy="0.000688179435761905" iyz="3.27349887895238e-08" izz="0.000412420219842857"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.005"/>
      <geometry><cylinder radius="0.045" length="0.05"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="r_leg_hpx" type="revolute">
    <parent link="r_uglut"/>
    <child link="r_lglut"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.523598776" upper="0.523598776" effort="180" velocity="12"/>
  </joint>
  <link name="r_lglut">
    <inertial>
      <origin xyz="0.013334093 -0.017048351 -0.031205161"/>
      <mass value="0.866"/>
      <inertia ixx="0.000691325884472491" ixy="2.24344336801058e-05" ixz="2.50508046016644e-06"
               iyy="0.00126856307627729" iyz="-0.000137862068526721" izz="0.00106486736585534"/>
    </inertial>
    <visual>
      <origin xyz="0.05 0 -0.05" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.062" length="0.135"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="r_leg_hpy" type="revolute">
    <parent link="r_lglut"/>
    <child link="r_uleg"/>
    <origin xyz="0.05 0 -0.05"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.72072011" upper="0.524820506" effort="260" velocity="12"/>
  </joint>
  <link name="r_uleg">
    <inertial>
      <origin xyz="0 0 -0.21"/>
      <mass value="9.209"/>
      <inertia ixx="0.09" ixy="0" ixz="0" iyy="0.09" iyz="0" izz="0.02"/>
    </inertial>
    <visual>
      <origin xyz="-0.004 0 -0.03"/>
      <geometry><sphere radius="0.066"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="-0.019 0 -0.1425" rpy="0 0.1326 0"/>
      <geometry><cylinder radius="0.066" length="0.227"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="-0.034 0 -0.255"/>
      <geometry><sphere radius="0.066"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="-0.042 0 -0.3145" rpy="0 0.1337 0"/>
      <geometry><cylinder radius="0.05" length="0.1201"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="r_leg_kny" type="revolute">
    <parent link="r_uleg"/>
    <child link="r_lleg"/>
    <origin xyz="-0.05 0 -0.374"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="2.385690555" effort="300" velocity="12"/>
  </joint>
  <link name="r_lleg">
    <inertial>
      <origin xyz="0.001 0 -0.187"/>
      <mass value="5.479"/>
      <inertia ixx="0.077" ixy="0" ixz="-0.003" iyy="0.076" iyz="0" izz="0.01"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.06" length="0.135"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.13"/>
      <geometry><cylinder radius="0.056" length="0.22"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.24"/>
      <geometry><sphere radius="0.056"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.325"/>
      <geometry><cylinder radius="0.038" length="0.17"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="r_leg_aky" type="revolute">
    <parent link="r_lleg"/>
    <child link="r_talus"/>
    <origin xyz="0 0 -0.422"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1" upper="0.7" effort="700" velocity="12"/>
  </joint>
  <link name="r_talus">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.125"/>
      <inertia ixx="1.0167445e-05" ixy="0" ixz="0" iyy="8.4277543e-06" iyz="0" izz="1.3010075e-05"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.04" length="0.095"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="r_leg_akx" type="revolute">
    <parent link="r_talus"/>
    <child link="r_foot"/>
    <origin xyz="0 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.8" upper="0.8" effort="90" velocity="12"/>
  </joint>
  <link name="r_foot">
    <inertial>
      <origin xyz="0.027 0 -0.067"/>
      <mass value="2.05"/>
      <inertia ixx="0.002" ixy="0" ixz="0" iyy="0.007" iyz="0" izz="0.008"/>
    </inertial>
    <visual>
      <origin xyz="0.0475 0 -0.066"/>
      <geometry><box size="0.263 0.13 0.03"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0.015 0 -0.0335"/>
      <geometry><box size="0.13 0.085 0.035"/></geometry>
      <material name="orange"/>
    </visual>
    <collision>
      <origin xyz="0.0475 0 -0.066"/>
      <geometry><box size="0.263 0.13 0.03"/></geometry>
    </collision>
  </link>

  <joint name="l_arm_shy" type="revolute">
    <parent link="utorso"/>
    <child link="l_clav"/>
    <origin xyz="0.06441 0.13866 0.10718"/>
    <axis xyz="0 0.5 0.866025"/>
    <limit lower="-1.5707963267949" upper="0.78539816339744" effort="212" velocity="12"/>
  </joint>
  <link name="l_clav">
    <inertial>
      <origin xyz="0 0.048 0.084"/>
      <mass value="3.45"/>
      <inertia ixx="0.011" ixy="0" ixz="0" iyy="0.009" iyz="-0.004" izz="0.004"/>
    </inertial>
    <visual>
      <origin xyz="0 0.0702 0.098" rpy="-0.6212 0 0"/>
      <geometry><cylinder radius="0.04" length="0.2411"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="l_arm_shx" type="revolute">
    <parent link="l_clav"/>
    <child link="l_scap"/>
    <origin xyz="0 0.14035 0.19609" rpy="-1.65614994445424 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.5707963267949" upper="1.5707963267949" effort="170" velocity="12"/>
  </joint>
  <link name="l_scap">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="3.012"/>
      <inertia ixx="0.00319" ixy="0" ixz="0" iyy="0.00583" iyz="0" izz="0.00583"/>
    </inertial>
    <visual>
      <geometry><sphere radius="0.082"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0 0.0935 0.008" rpy="-1.4854 0 0"/>
      <geometry><cylinder radius="0.055" length="0.1877"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="l_arm_ely" type="revolute">
    <parent link="l_scap"/>
    <child link="l_uarm"/>
    <origin xyz="0 0.187 0.016" rpy="0.00811263806186654 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="3.14159265358979" effort="114" velocity="12"/>
  </joint>
  <link name="l_uarm">
    <inertial>
      <origin xyz="0 -0.065 0"/>
      <mass value="3.388"/>
      <inertia ixx="0.00656" ixy="0" ixz="0" iyy="0.00358" iyz="0" izz="0.00656"/>
    </inertial>
    <visual>
      <origin xyz="0 0.0595 0.0046" rpy="-1.4936 0 0"/>
      <geometry><cylinder radius="0.048" length="0.1194"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="l_arm_elx" type="revolute">
    <parent link="l_uarm"/>
    <child link="l_larm"/>
    <origin xyz="0 0.119 0.00921" rpy="0.126452551460681 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="0" upper="2.35619449019234" effort="114" velocity="12"/>
  </joint>
  <link name="l_larm">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="2.509"/>
      <inertia ixx="0.00265" ixy="0" ixz="0" iyy="0.00446" iyz="0" izz="0.00446"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.056" length="0.115"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.0935 -0.0046" rpy="1.5216 0 0"/>
      <geometry><cylinder radius="0.05" length="0.1872"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="l_arm_wry" type="revolute">
    <parent link="l_larm"/>
    <child link="l_farm"/>
    <origin xyz="0 0.187 -0.00921" rpy="-0.126452551460681 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="3.14159265358979" effort="114" velocity="12"/>
  </joint>
  <link name="l_farm">
    <inertial>
      <origin xyz="0 -0.065 0"/>
      <mass value="3.388"/>
      <inertia ixx="0.00656" ixy="0" ixz="0" iyy="0.00358" iyz="0" izz="0.00656"/>
    </inertial>
    <visual>
      <origin xyz="0 0.0595 0.0046" rpy="-1.4936 0 0"/>
      <geometry><cylinder radius="0.041" length="0.1194"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="l_arm_wrx" type="revolute">
    <parent link="l_farm"/>
    <child link="l_hand"/>
    <origin xyz="0 0.119 0.00921"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.17809724509617" upper="1.17809724509617" effort="60" velocity="12"/>
  </joint>
  <link name="l_hand">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="2.509"/>
      <inertia ixx="0.00265" ixy="0" ixz="0" iyy="0.00446" iyz="0" izz="0.00446"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.043" length="0.09"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 0"/>
      <geometry><box size="0.085 0.12 0.045"/></geometry>
      <material name="blue"/>
    </visual>
    <visual>
      <origin xyz="0.055 0.07 0"/>
      <geometry><box size="0.025 0.07 0.03"/></geometry>
      <material name="blue"/>
    </visual>
  </link>

  <joint name="r_arm_shy" type="revolute">
    <parent link="utorso"/>
    <child link="r_clav"/>
    <origin xyz="0.06441 -0.13866 0.10718"/>
    <axis xyz="0 0.5 -0.866025"/>
    <limit lower="-1.5707963267949" upper="0.78539816339744" effort="212" velocity="12"/>
  </joint>
  <link name="r_clav">
    <inertial>
      <origin xyz="0 -0.048 0.084"/>
      <mass value="3.45"/>
      <inertia ixx="0.011" ixy="0" ixz="0" iyy="0.009" iyz="0.004" izz="0.004"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.0702 0.098" rpy="0.6212 0 0"/>
      <geometry><cylinder radius="0.04" length="0.2411"/></geometry>
      <material name="dark_grey"/>
    </visual>
  </link>

  <joint name="r_arm_shx" type="revolute">
    <parent link="r_clav"/>
    <child link="r_scap"/>
    <origin xyz="0 -0.14035 0.19609" rpy="1.65614994445424 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.5707963267949" upper="1.5707963267949" effort="170" velocity="12"/>
  </joint>
  <link name="r_scap">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="3.012"/>
      <inertia ixx="0.00319" ixy="0" ixz="0" iyy="0.00583" iyz="0" izz="0.00583"/>
    </inertial>
    <visual>
      <geometry><sphere radius="0.082"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 -0.0935 0.008" rpy="1.4854 0 0"/>
      <geometry><cylinder radius="0.055" length="0.1877"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="r_arm_ely" type="revolute">
    <parent link="r_scap"/>
    <child link="r_uarm"/>
    <origin xyz="0 -0.187 0.016" rpy="-0.00811263806186654 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="3.14159265358979" effort="114" velocity="12"/>
  </joint>
  <link name="r_uarm">
    <inertial>
      <origin xyz="0 0.065 0"/>
      <mass value="3.388"/>
      <inertia ixx="0.00656" ixy="0" ixz="0" iyy="0.00358" iyz="0" izz="0.00656"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.0595 0.0046" rpy="1.4936 0 0"/>
      <geometry><cylinder radius="0.048" length="0.1194"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="r_arm_elx" type="revolute">
    <parent link="r_uarm"/>
    <child link="r_larm"/>
    <origin xyz="0 -0.119 0.00921" rpy="-0.126452551460681 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-2.35619449019234" upper="0" effort="114" velocity="12"/>
  </joint>
  <link name="r_larm">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="2.509"/>
      <inertia ixx="0.00265" ixy="0" ixz="0" iyy="0.00446" iyz="0" izz="0.00446"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.056" length="0.115"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.0935 -0.0046" rpy="-1.5216 0 0"/>
      <geometry><cylinder radius="0.05" length="0.1872"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="r_arm_wry" type="revolute">
    <parent link="r_larm"/>
    <child link="r_farm"/>
    <origin xyz="0 -0.187 -0.00921" rpy="0.126452551460681 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="3.14159265358979" effort="114" velocity="12"/>
  </joint>
  <link name="r_farm">
    <inertial>
      <origin xyz="0 0.065 0"/>
      <mass value="3.388"/>
      <inertia ixx="0.00656" ixy="0" ixz="0" iyy="0.00358" iyz="0" izz="0.00656"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.0595 0.0046" rpy="1.4936 0 0"/>
      <geometry><cylinder radius="0.041" length="0.1194"/></geometry>
      <material name="orange"/>
    </visual>
  </link>

  <joint name="r_arm_wrx" type="revolute">
    <parent link="r_farm"/>
    <child link="r_hand"/>
    <origin xyz="0 -0.119 0.00921"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.17809724509617" upper="1.17809724509617" effort="60" velocity="12"/>
  </joint>
  <link name="r_hand">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="2.509"/>
      <inertia ixx="0.00265" ixy="0" ixz="0" iyy="0.00446" iyz="0" izz="0.00446"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.043" length="0.09"/></geometry>
      <material name="dark_grey"/>
    </visual>
    <visual>
      <origin xyz="0 -0.085 0"/>
      <geometry><box size="0.085 0.12 0.045"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0.055 -0.07 0"/>
      <geometry><box size="0.025 0.07 0.03"/></geometry>
      <material name="orange"/>
    </visual>
  </link>
</robot>
