<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.aitransport</groupId>
    <artifactId>ai-transport-parent</artifactId>
    <version>0.2.0-SNAPSHOT</version>
  </parent>

  <artifactId>transport-ably</artifactId>
  <description>Channels on ably-java.</description>

  <properties>
    <!-- For Javadoc, as for the compiler below: ably-java stays on the class path. -->
    <additionalJOption>--add-reads=dev.aitransport.ably=ALL-UNNAMED</additionalJOption>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-spi</artifactId>
    </dependency>
    <dependency>
      <groupId>io.ably</groupId>
      <artifactId>ably-java</artifactId>
    </dependency>
    <!-- Only to compile against: ably-java brings the version that goes with it. -->
    <dependency>
      <groupId>io.ably</groupId>
      <artifactId>network-client-core</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-local</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-session</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>codec-vercel-wire</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compilerArgs combine.children="append">
                <arg>--add-reads=dev.aitransport.ably=ALL-UNNAMED</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
