package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.Agent;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.ReactiveWebApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.test.web.reactive.server.WebTestClient;
import org.springframework.util.ClassUtils;
import org.springframework.web.reactive.function.server.RouterFunction;

/** Starts applications in class loaders that really lack the starter's optional dependencies. */
class ClassPathTest {
  private static final String EXTRAS =
      "transport-local|transport-memory|netty|micrometer-(core|jakarta)|spring-boot-micrometer"
          + "|actuator|spring-boot-health|spring-webmvc|spring-webflux|tomcat|spring-security";
  private static final String SPRING_AI = "/springframework/ai/|/projectreactor/";
  private static final String LANGCHAIN4J = "/dev/langchain4j/";

  /** Nothing connects before the first invocation, so no server needs to be there. */
  private static final String NOWHERE = "ai-transport.ably.local=http://127.0.0.1:9";

  @Import(AiTransportAutoConfiguration.class)
  static class LangChain4jApp {
    @Bean
    StreamingChatModel model() {
      return new StreamingChatModel() {};
    }
  }

  @Import(AiTransportAutoConfiguration.class)
  static class SpringAiApp {
    @Bean
    ChatModel model() {
      return prompt -> new ChatResponse(List.of());
    }
  }

  /** Runs inside the other class loader, and says how the start went. */
  public static final class Starter implements BiFunction<Class<?>, String, String> {
    @Override
    public String apply(Class<?> source, String setting) {
      try (ConfigurableApplicationContext app =
          new SpringApplicationBuilder(source)
              .web(WebApplicationType.NONE)
              .registerShutdownHook(false)
              .properties(setting)
              .run()) {
        return app.getBeansOfType(Agent.class).keySet().toString();
      } catch (RuntimeException failed) {
        return NestedExceptionUtils.getMostSpecificCause(failed).toString();
      }
    }
  }

  /** Runs inside the other class loader, and gives the status of a request for a token. */
  public static final class WebFluxCaller implements BiFunction<Class<?>, String, String> {
    @Override
    public String apply(Class<?> source, String setting) {
      StringBuilder status = new StringBuilder();
      new ReactiveWebApplicationContextRunner()
          .withUserConfiguration(source)
          .withPropertyValues(setting)
          .withBean(ChannelAuthorizer.class, () -> (caller, channel) -> Optional.of("ann"))
          .run(
              app ->
                  WebTestClient.bindToRouterFunction(app.getBean(RouterFunction.class))
                      .configureClient()
                      .responseTimeout(Client.PATIENCE)
                      .build()
                      .get()
                      .uri("/api/token?channel=ai:1")
                      .exchange()
                      .expectStatus()
                      .value(status::append));
      return status.toString();
    }
  }

  @Test
  void webFluxNeedsNothingOfSpringSecurity() throws Exception {
    try (URLClassLoader loader = without("spring-security|/springframework/ai/")) {
      assertThat(run(WebFluxCaller.class, loader, LangChain4jApp.class, NOWHERE)).isEqualTo("200");
    }
  }

  @Test
  void langChain4jNeedsNothingOfSpringAiOrNetty() throws Exception {
    try (URLClassLoader loader = without(SPRING_AI + "|" + EXTRAS)) {
      assertThat(start(loader, LangChain4jApp.class, NOWHERE)).isEqualTo("[aiTransportAgent]");
      assertThat(start(loader, LangChain4jApp.class, "ai-transport.development.enabled=true"))
          .contains("needs the dependency dev.aitransport:transport-local");
    }
  }

  @Test
  void springAiNeedsNothingOfLangChain4j() throws Exception {
    try (URLClassLoader loader = without(LANGCHAIN4J + "|" + EXTRAS)) {
      assertThat(start(loader, SpringAiApp.class, NOWHERE)).isEqualTo("[aiTransportAgent]");
    }
  }

  @Test
  void aModelWithoutTheRestOfItsFrameworkIsToldWhatToAdd() throws Exception {
    try (URLClassLoader loader =
        without("/dev/langchain4j/langchain4j/|" + SPRING_AI + "|" + EXTRAS)) {
      assertThat(start(loader, LangChain4jApp.class, NOWHERE))
          .contains("needs the dependency dev.langchain4j:langchain4j");
    }
  }

  private static URLClassLoader without(String jars) throws IOException {
    Pattern hidden = Pattern.compile(jars);
    List<URL> kept = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      URL url = Path.of(entry).toUri().toURL();
      if (!entry.isEmpty() && !hidden.matcher(url.getPath()).find()) {
        kept.add(url);
      }
    }
    return new URLClassLoader(kept.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  private static String start(ClassLoader loader, Class<?> source, String setting)
      throws ReflectiveOperationException {
    return run(Starter.class, loader, source, setting);
  }

  private static String run(Class<?> program, ClassLoader loader, Class<?> source, String setting)
      throws ReflectiveOperationException {
    Class<?> starter = loader.loadClass(program.getName());
    ClassLoader before = ClassUtils.overrideThreadContextClassLoader(loader);
    try {
      return (String)
          starter
              .getMethod("apply", Class.class, String.class)
              .invoke(
                  starter.getConstructor().newInstance(),
                  loader.loadClass(source.getName()),
                  setting);
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }
}
