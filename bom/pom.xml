<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent: importing this must not pin an application's Jackson, Netty or Spring AI. -->
  <groupId>dev.aitransport</groupId>
  <artifactId>bom</artifactId>
  <version>0.2.0-SNAPSHOT</version>
  <packaging>pom</packaging>
  <description>One version for every module of AI Transport for Java.</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>transport-spi</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>transport-session</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>transport-ably</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>transport-memory</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>transport-local</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>codec-vercel-wire</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>codec-langchain4j</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>codec-spring-ai</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>codec-tck</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>scripted-model</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.aitransport</groupId>
        <artifactId>spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <!-- Lets "mvn spotless:apply" find its plugin here too. -->
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
