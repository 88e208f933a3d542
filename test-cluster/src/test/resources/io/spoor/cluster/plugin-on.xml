<?xml version="1.0"?>
<configuration>
  <property>
    <name>dfs.datanode.plugins</name>
    <value>io.spoor.hdfs.SpoorDataNodePlugin</value>
    <final>true</final>
  </property>
</configuration>
