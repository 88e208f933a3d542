<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.spoor</groupId>
    <artifactId>spoor</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>test-cluster</artifactId>
  <description>The embedded cluster, integration tests, the demo and benchmarks</description>

  <properties>
    <!-- The long suites run in the profiles of the same names. -->
    <excludedGroups>slow,soak,hadoop,versions,kernel</excludedGroups>
    <!-- No other program builds on this module. -->
    <maven.source.skip>true</maven.source.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.spoor</groupId>
      <artifactId>hdfs-plugin</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-common</artifactId>
      <version>${hadoop.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-hdfs</artifactId>
      <version>${hadoop.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-hdfs-client</artifactId>
      <version>${hadoop.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-common</artifactId>
      <version>${hadoop.version}</version>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-hdfs</artifactId>
      <version>${hadoop.version}</version>
      <type>test-jar</type>
    </dependency>
    <!-- MiniDFSCluster links against JUnit and Mockito, also in the demo. -->
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.mockito</groupId>
      <artifactId>mockito-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-core</artifactId>
      <version>${jmh.version}</version>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <version>5.17.0</version>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-minikdc</artifactId>
      <version>${hadoop.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>spoor-demo</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <annotationProcessorPaths combine.children="append">
                <path>
                  <groupId>org.openjdk.jmh</groupId>
                  <artifactId>jmh-generator-annprocess</artifactId>
                  <version>${jmh.version}</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- bin/spoor reads this class path. -->
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <excludeGroupIds>io.spoor</excludeGroupIds>
              <outputFile>${project.build.directory}/classpath</outputFile>
              <regenerateFile>true</regenerateFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- Cluster tests run after packaging, so that they load the shaded jar. -->
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.5.4</version>
        <configuration>
          <argLine>-Xmx3g -Xmn256m ${test.jvm}</argLine>
          <forkCount>2</forkCount>
          <!-- By name, the classes that share a cluster come one after the other. -->
          <runOrder>${test.order}</runOrder>
          <redirectTestOutputToFile>true</redirectTestOutputToFile>
          <systemPropertyVariables>
            <spoor.checkout>${maven.multiModuleProjectDirectory}</spoor.checkout>
            <spoor.hadoop>${project.build.directory}/classpath</spoor.hadoop>
            <spoor.version>${project.version}</spoor.version>
            <!-- Hadoop's own tests keep their clusters here, and two run at once. -->
            <test.build.data>${project.build.directory}/test/fork-${surefire.forkNumber}</test.build.data>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- The release is made here because it holds the demo. -->
        <artifactId>maven-assembly-plugin</artifactId>
        <version>3.8.0</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <descriptors>
                <descriptor>${project.parent.basedir}/release/assembly.xml</descriptor>
              </descriptors>
              <finalName>spoor-${project.version}</finalName>
              <outputDirectory>${project.parent.basedir}/target</outputDirectory>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <tarLongFileMode>posix</tarLongFileMode>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- With -Dhadoop.version: the cluster tests of the installed jar on another Hadoop. -->
      <id>older-hadoop</id>
      <properties>
        <assembly.skipAssembly>true</assembly.skipAssembly>
        <excludedGroups>soak,hadoop,versions,kernel,launcher</excludedGroups>
        <test.order>reversealphabetical</test.order>
      </properties>
      <dependencies>
        <!-- Before 3.5.0, MiniDFSCluster links against JUnit 4. -->
        <dependency>
          <groupId>junit</groupId>
          <artifactId>junit</artifactId>
          <version>4.13.2</version>
        </dependency>
      </dependencies>
      <build>
        <directory>${project.basedir}/target/hadoop-${hadoop.version}</directory>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <executions>
              <execution>
                <!-- The usual build has checked this source. -->
                <id>default-compile</id>
                <configuration combine.self="override">
                  <proc>none</proc>
                </configuration>
              </execution>
              <execution>
                <id>default-testCompile</id>
                <configuration combine.self="override">
                  <proc>none</proc>
                  <!-- These extend the tests of Hadoop 3.5.0. -->
                  <testExcludes>
                    <exclude>**/Hadoop*IT.java</exclude>
                  </testExcludes>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
    <profile>
      <!-- Tests that wait for time-outs, heartbeats, tickets and restarts. -->
      <id>slow</id>
      <properties>
        <groups>slow</groups>
        <test.order>reversealphabetical</test.order>
        <excludedGroups>none</excludedGroups>
      </properties>
    </profile>
    <profile>
      <!-- A thousand rebuilds with random faults. -->
      <id>soak</id>
      <properties>
        <groups>soak</groups>
        <excludedGroups>none</excludedGroups>
      </properties>
    </profile>
    <profile>
      <!-- Real daemons beside earlier releases, and on a Hadoop with other insides. -->
      <id>versions</id>
      <properties>
        <groups>versions</groups>
        <excludedGroups>none</excludedGroups>
      </properties>
    </profile>
    <profile>
      <!-- Hadoop's own tests, with the plugin on. -->
      <id>hadoop</id>
      <properties>
        <groups>hadoop</groups>
        <excludedGroups>none</excludedGroups>
      </properties>
    </profile>
    <profile>
      <!-- Spoor's byte counts against the kernel's, in a network namespace. -->
      <id>kernel</id>
      <properties>
        <groups>kernel</groups>
        <excludedGroups>none</excludedGroups>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
            <configuration>
              <jvm>${project.basedir}/src/test/namespace/bin/java</jvm>
              <environmentVariables>
                <SPOOR_JAVA_HOME>${java.home}</SPOOR_JAVA_HOME>
              </environmentVariables>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
