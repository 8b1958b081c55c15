<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.aitransport</groupId>
    <artifactId>ai-transport-parent</artifactId>
    <version>0.2.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>interop-driver</artifactId>
  <description>The Java side of the tests against the JavaScript SDK. It is not published.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>codec-vercel-wire</artifactId>
    </dependency>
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
      <artifactId>transport-memory</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>scripted-model</artifactId>
    </dependency>
  </dependencies>
</project>
