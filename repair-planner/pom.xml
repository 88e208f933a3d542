<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.spoor</groupId>
    <artifactId>spoor</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>repair-planner</artifactId>
  <description>From a code, its lost blocks and its helpers to a checked repair plan</description>

  <properties>
    <pit.skip>false</pit.skip>
    <pit.classes>io.spoor.internal.planner.*</pit.classes>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.spoor</groupId>
      <artifactId>codec</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
