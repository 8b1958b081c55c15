<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.aitransport</groupId>
    <artifactId>ai-transport-parent</artifactId>
    <version>0.2.0-SNAPSHOT</version>
  </parent>

  <artifactId>codec-vercel-wire</artifactId>
  <description>The Vercel UIMessage wire.</description>

  <dependencies>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-spi</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.auto.service</groupId>
      <artifactId>auto-service-annotations</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>codec-tck</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
