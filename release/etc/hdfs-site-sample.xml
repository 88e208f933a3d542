<?xml version="1.0" encoding="UTF-8"?>
<!-- bin/spoor install makes the first five settings. Copy what else you need into hdfs-site.xml.
     docs/reference.md lists every key. -->
<configuration>

  <!-- DataNodes. The one setting that Spoor needs. If plugins are listed already, add it after a
       comma. A DataNode that has this setting and lacks the jar does not start. -->
  <property>
    <name>dfs.datanode.plugins</name>
    <value>io.spoor.hdfs.SpoorDataNodePlugin</value>
  </property>

  <!-- NameNode. At the defaults, 2 and 4, it leaves busy DataNodes out of tasks, and a task with
       no helper to spare saves nothing. These limits also speed up the copying of replicas. -->
  <property>
    <name>dfs.namenode.replication.max-streams</name>
    <value>32</value>
  </property>
  <property>
    <name>dfs.namenode.replication.max-streams-hard-limit</name>
    <value>64</value>
  </property>
  <property>
    <name>dfs.namenode.replication.work.multiplier.per.iteration</name>
    <value>10</value>
  </property>

  <!-- NameNode. Paces rebuilds, so that a long recovery keeps the saving. A NameNode that has this
       setting and lacks the jar does not start. If the key names another policy already, move that
       name to dfs.namenode.spoor.wrapped.policy. -->
  <property>
    <name>dfs.block.placement.ec.classname</name>
    <value>io.spoor.hdfs.SpoorPlacementPolicy</value>
  </property>

  <!-- What repair minimises: auto, traffic, time or disk. -->
  <property>
    <name>dfs.datanode.spoor.objective</name>
    <value>auto</value>
  </property>

  <!-- Where helpers listen. 0 takes any free port; behind a firewall, name one and open it between
       DataNodes, and to hosts that run "hdfs spoor scrub" or "doctor". -->
  <property>
    <name>dfs.datanode.spoor.port</name>
    <value>0</value>
  </property>

  <!-- The most blocks that one rebuild reads. Below the number at hand, the least loaded are taken. -->
  <property>
    <name>dfs.datanode.spoor.max.helpers</name>
    <value>15</value>
  </property>

  <!-- Whether a block found wrong under valid checksums is reported as corrupt, so that the
       NameNode replaces it. -->
  <property>
    <name>dfs.datanode.spoor.report.wrong.helpers</name>
    <value>false</value>
  </property>

</configuration>
