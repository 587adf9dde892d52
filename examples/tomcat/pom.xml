<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.satsuma</groupId>
    <artifactId>satsuma-examples</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>satsuma-example-tomcat</artifactId>
  <packaging>war</packaging>
  <name>Satsuma example: Tomcat</name>
  <description>The JCache annotations in a WAR with Weld, deployed and undeployed on Tomcat.</description>

  <properties>
    <war>${project.build.directory}/greetings.war</war>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma-cdi</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.jboss.weld.servlet</groupId>
      <artifactId>weld-servlet-core</artifactId>
      <version>${weld.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.tomcat.embed</groupId>
      <artifactId>tomcat-embed-core</artifactId>
      <version>11.0.29</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>greetings</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-war-plugin</artifactId>
        <version>3.5.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <!-- Tomcat's leak detection needs these to be open. -->
          <argLine>@{argLine} --add-opens=java.base/java.lang=ALL-UNNAMED --add-opens=java.base/java.io=ALL-UNNAMED --add-opens=java.rmi/sun.rmi.transport=ALL-UNNAMED</argLine>
          <!-- The server must not see the application's classes or libraries. -->
          <classesDirectory>${project.build.testOutputDirectory}</classesDirectory>
          <classpathDependencyScopeExclude>runtime</classpathDependencyScopeExclude>
          <systemPropertyVariables>
            <war>${war}</war>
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
