<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.satsuma</groupId>
    <artifactId>satsuma-parent</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>satsuma-tiers</artifactId>
  <name>Satsuma tiers</name>
  <description>Off-heap and disk tiers for Satsuma caches, and entries that survive a restart.</description>

  <properties>
    <!-- How often KillTest kills its child. -->
    <tiers.kills>4</tiers.kills>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.errorprone</groupId>
      <artifactId>error_prone_annotations</artifactId>
      <version>${errorprone.version}</version>
      <scope>provided</scope>
    </dependency>

    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <useModulePath>false</useModulePath>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <tiers.kills>${tiers.kills}</tiers.kills>
          </systemPropertyVariables>
        </configuration>
        <!-- The provider's own model, stress and race tests, with a heap of one entry over a tier. -->
        <executions>
          <execution>
            <id>off-heap</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <dependenciesToScan>dev.satsuma:satsuma:test-jar</dependenciesToScan>
              <includesFile>src/test/provider-tests.txt</includesFile>
              <reportsDirectory>${project.build.directory}/surefire-reports/off-heap</reportsDirectory>
              <systemPropertyVariables>
                <satsuma.defaults>maximumSize=1, offHeap=256kB</satsuma.defaults>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <!-- The module exports no package, so its own description is all there is to show. -->
          <additionalOptions>--module dev.satsuma.tiers</additionalOptions>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>slow</id>
      <properties>
        <tiers.kills>100</tiers.kills>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <execution>
                <id>disk</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <dependenciesToScan>dev.satsuma:satsuma:test-jar</dependenciesToScan>
                  <includesFile>src/test/provider-tests.txt</includesFile>
                  <reportsDirectory>${project.build.directory}/surefire-reports/disk</reportsDirectory>
                  <systemPropertyVariables>
                    <satsuma.defaults>maximumSize=1, disk=256kB</satsuma.defaults>
                  </systemPropertyVariables>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
