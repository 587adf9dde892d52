<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.satsuma</groupId>
    <artifactId>satsuma-parent</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>satsuma-cdi</artifactId>
  <name>Satsuma CDI</name>
  <description>The JCache annotations in Jakarta CDI 4, for any JCache provider.</description>

  <properties>
    <skipTests>${skipIntegrations}</skipTests>
    <!-- MicroProfile Config's classes carry annotations whose classes it does not ship. -->
    <lint>-Xlint:all,-classfile</lint>
  </properties>

  <dependencies>
    <dependency>
      <groupId>javax.cache</groupId>
      <artifactId>cache-api</artifactId>
    </dependency>
    <!-- The oldest CDI that the module supports. -->
    <dependency>
      <groupId>jakarta.enterprise</groupId>
      <artifactId>jakarta.enterprise.cdi-api</artifactId>
      <version>4.0.1</version>
      <scope>provided</scope>
    </dependency>
    <!-- Used only where the application has it. -->
    <dependency>
      <groupId>org.eclipse.microprofile.config</groupId>
      <artifactId>microprofile-config-api</artifactId>
      <version>3.1.3</version>
      <scope>provided</scope>
    </dependency>

    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma</artifactId>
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
        <!-- One suite, written against the standard APIs, runs once for each container and provider. -->
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <configuration>
              <!-- Weld 6 brings the CDI 4.1 APIs. -->
              <classpathDependencyExcludes>
                <exclude>jakarta.*:*</exclude>
              </classpathDependencyExcludes>
              <additionalClasspathDependencies>
                <dependency>
                  <groupId>org.jboss.weld.se</groupId>
                  <artifactId>weld-se-core</artifactId>
                  <version>${weld.version}</version>
                </dependency>
              </additionalClasspathDependencies>
            </configuration>
          </execution>
          <execution>
            <id>weld5</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>weld5</reportNameSuffix>
              <classpathDependencyExcludes>
                <exclude>jakarta.*:*</exclude>
              </classpathDependencyExcludes>
              <additionalClasspathDependencies>
                <dependency>
                  <groupId>org.jboss.weld.se</groupId>
                  <artifactId>weld-se-core</artifactId>
                  <version>5.1.6.Final</version>
                </dependency>
              </additionalClasspathDependencies>
            </configuration>
          </execution>
          <execution>
            <id>openwebbeans</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>openwebbeans</reportNameSuffix>
              <excludedGroups>weld</excludedGroups>
              <additionalClasspathDependencies>
                <dependency>
                  <groupId>org.apache.openwebbeans</groupId>
                  <artifactId>openwebbeans-se</artifactId>
                  <version>4.0.3</version>
                </dependency>
              </additionalClasspathDependencies>
            </configuration>
          </execution>
          <execution>
            <id>caffeine</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>caffeine</reportNameSuffix>
              <excludedGroups>satsuma</excludedGroups>
              <classpathDependencyExcludes>
                <exclude>jakarta.*:*</exclude>
                <exclude>dev.satsuma:satsuma</exclude>
              </classpathDependencyExcludes>
              <additionalClasspathDependencies>
                <dependency>
                  <groupId>org.jboss.weld.se</groupId>
                  <artifactId>weld-se-core</artifactId>
                  <version>${weld.version}</version>
                </dependency>
                <dependency>
                  <groupId>com.github.ben-manes.caffeine</groupId>
                  <artifactId>jcache</artifactId>
                  <version>${caffeine.version}</version>
                </dependency>
              </additionalClasspathDependencies>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
