<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.satsuma</groupId>
    <artifactId>satsuma-examples</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>satsuma-example-packaging</artifactId>
  <name>Satsuma example: a project outside the checkout</name>
  <description>Builds and runs src/outside in a temporary folder, on the installed jars and POMs.</description>

  <!-- What src/outside depends on, so that it is built and installed first. -->
  <dependencies>
    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma-cdi</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma-redis</artifactId>
    </dependency>
    <dependency>
      <groupId>jakarta.enterprise</groupId>
      <artifactId>jakarta.enterprise.cdi-api</artifactId>
      <version>4.0.1</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <!-- Installs as mvn install does, but leaves the user's repository alone. -->
        <artifactId>maven-invoker-plugin</artifactId>
        <version>3.10.1</version>
        <executions>
          <execution>
            <goals>
              <goal>install</goal>
            </goals>
            <configuration>
              <localRepositoryPath>${project.build.directory}/repository</localRepositoryPath>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <maven.home>${maven.home}</maven.home>
            <user.repository>${settings.localRepository}</user.repository>
            <!-- The outside project takes its plugins from those that this build has fetched. -->
            <outside.satsuma>${project.version}</outside.satsuma>
            <outside.resources>${resources-plugin.version}</outside.resources>
            <outside.compiler>${compiler-plugin.version}</outside.compiler>
            <outside.surefire>${surefire-plugin.version}</outside.surefire>
            <outside.jar>${jar-plugin.version}</outside.jar>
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
    </plugins>
  </build>
</project>
