<?xml version="1.0"?>
<configuration>
  <property>
    <name>io.erasurecode.codec.rs.rawcoders</name>
    <value>rs_spoor</value>
    <final>true</final>
  </property>
</configuration>
