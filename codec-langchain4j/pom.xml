<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.aitransport</groupId>
    <artifactId>ai-transport-parent</artifactId>
    <version>0.2.0-SNAPSHOT</version>
  </parent>

  <artifactId>codec-langchain4j</artifactId>
  <description>LangChain4j events and messages on the Vercel wire.</description>

  <dependencies>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>agent-kit</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.langchain4j</groupId>
      <artifactId>langchain4j</artifactId>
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
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>scripted-model</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-session</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.langchain4j</groupId>
      <artifactId>langchain4j-open-ai</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.langchain4j</groupId>
      <artifactId>langchain4j-anthropic</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
