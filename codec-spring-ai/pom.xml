<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.aitransport</groupId>
    <artifactId>ai-transport-parent</artifactId>
    <version>0.2.0-SNAPSHOT</version>
  </parent>

  <artifactId>codec-spring-ai</artifactId>
  <description>Spring AI responses and messages on the Vercel wire.</description>

  <dependencies>
    <dependency>
      <groupId>dev.aitransport</groupId>
      <artifactId>agent-kit</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.ai</groupId>
      <artifactId>spring-ai-model</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.ai</groupId>
      <artifactId>spring-ai-client-chat</artifactId>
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
      <groupId>dev.aitransport</groupId>
      <artifactId>transport-memory</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework.ai</groupId>
      <artifactId>spring-ai-openai</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework.ai</groupId>
      <artifactId>spring-ai-anthropic</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
    <!-- Spring AI 1 can close a model's connection only through Reactor Netty. -->
    <dependency>
      <groupId>io.projectreactor.netty</groupId>
      <artifactId>reactor-netty-http</artifactId>
      <version>1.2.18</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <expected.spring-ai.version>${spring-ai.version}</expected.spring-ai.version>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
