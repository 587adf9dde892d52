<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.satsuma</groupId>
    <artifactId>satsuma-examples</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>satsuma-example-two-nodes</artifactId>
  <name>Satsuma example: two nodes</name>

  <dependencies>
    <dependency>
      <groupId>javax.cache</groupId>
      <artifactId>cache-api</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma-redis</artifactId>
      <scope>runtime</scope>
    </dependency>

    <dependency>
      <groupId>dev.satsuma</groupId>
      <artifactId>satsuma-redis</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.github.codemonstur</groupId>
      <artifactId>embedded-redis</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <!-- -Ddemo=stock, -Ddemo=sell or -Ddemo=prices runs one node. -->
      <id>demo</id>
      <activation>
        <property>
          <name>demo</name>
        </property>
      </activation>
      <properties>
        <satsuma.shared>redis://127.0.0.1:6379</satsuma.shared>
      </properties>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <!-- No sooner, since the plugin resolves the tests' dependencies too. -->
                <phase>test-compile</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <executable>${java.home}/bin/java</executable>
                  <arguments>
                    <argument>-Dsatsuma.shared=${satsuma.shared}</argument>
                    <argument>-cp</argument>
                    <classpath/>
                    <argument>dev.satsuma.examples.twonodes.Shop</argument>
                    <argument>${demo}</argument>
                  </arguments>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
