<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.aitransport</groupId>
    <artifactId>ai-transport-parent</artifactId>
    <version>0.2.0-SNAPSHOT</version>
  </parent>

  <artifactId>transport-local</artifactId>
  <description>A loopback server that speaks Ably's protocol, for development and tests.</description>

  <dependencies>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-memory</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-http</artifactId>
    </dependency>
    <dependency>
      <groupId>org.msgpack</groupId>
      <artifactId>msgpack-core</artifactId>
      <version>0.9.12</version>
    </dependency>
    <dependency>
      <groupId>io.ably</groupId>
      <artifactId>ably-java</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.ably</groupId>
      <artifactId>network-client-core</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
