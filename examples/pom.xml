<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.satsuma</groupId>
    <artifactId>satsuma-parent</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>satsuma-examples</artifactId>
  <packaging>pom</packaging>
  <name>Satsuma examples</name>
  <description>Small real programs, each with its own class path and each run by a test.</description>

  <modules>
    <module>read-through</module>
    <module>outage</module>
    <module>hibernate</module>
    <module>spring</module>
    <module>two-nodes</module>
    <module>warm-restart</module>
    <module>tomcat</module>
    <module>weld</module>
    <module>clients</module>
    <module>packaging</module>
  </modules>

  <properties>
    <maven.deploy.skip>true</maven.deploy.skip>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <profiles>
    <profile>
      <!-- Examples whose build alone takes long. -->
      <id>slow</id>
      <modules>
        <module>quarkus</module>
        <module>jakarta-ee</module>
      </modules>
    </profile>
    <profile>
      <id>demo</id>
      <modules>
        <module>jakarta-ee</module>
      </modules>
    </profile>
  </profiles>
</project>
