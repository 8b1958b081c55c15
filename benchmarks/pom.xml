<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.aitransport</groupId>
    <artifactId>ai-transport-parent</artifactId>
    <version>0.2.0-SNAPSHOT</version>
  </parent>

  <artifactId>benchmarks</artifactId>
  <description>JMH benchmarks and load runs, beside the JavaScript SDK. It is not published.</description>

  <properties>
    <jmh.version>1.37</jmh.version>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-session</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-ably</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-local</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>codec-langchain4j</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>codec-spring-ai</artifactId>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-core</artifactId>
      <version>${jmh.version}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths combine.children="append">
            <path>
              <groupId>org.openjdk.jmh</groupId>
              <artifactId>jmh-generator-annprocess</artifactId>
              <version>${jmh.version}</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
