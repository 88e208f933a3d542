<?xml version="1.0"?>
<!--
  hdfs ec -addPolicies -policyFile brs-policies.xml
  hdfs ec -enablePolicy -policy BRS-10-4-1024k

  First put spoor.jar on every NameNode, DataNode and client. Any k + m up to 16 works.
-->
<configuration>
  <layoutversion>1</layoutversion>
  <schemas>
    <schema id="BRS-6-3">
      <codec>brs</codec>
      <k>6</k>
      <m>3</m>
    </schema>
    <schema id="BRS-10-4">
      <codec>brs</codec>
      <k>10</k>
      <m>4</m>
    </schema>
    <schema id="BRS-10-5">
      <codec>brs</codec>
      <k>10</k>
      <m>5</m>
    </schema>
  </schemas>
  <policies>
    <policy>
      <schema>BRS-6-3</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>BRS-10-4</schema>
      <cellsize>1048576</cellsize>
    </policy>
    <policy>
      <schema>BRS-10-5</schema>
      <cellsize>1048576</cellsize>
    </policy>
  </policies>
</configuration>
