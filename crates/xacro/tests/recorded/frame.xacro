<robot name="frame" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="three" value="3"/>
  <xacro:property name="half" value="${three / 6}"/>
  <xacro:property name="yes" value="true"/>
  <xacro:property name="word" value="1_000"/>
  <xacro:property name="data" value="${xacro.load_yaml('data.yaml')}"/>
  <link name="base"/>
  <link name="arm"/>
  <joint name="EXPRESSION" type="continuous">
    <parent link="base"/>
    <child link="arm"/>
  </joint>
</robot>
