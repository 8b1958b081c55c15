package dev.aitransport.boot;

import static dev.aitransport.scripted.Script.script;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.harness.AllowedDifference;
import dev.aitransport.harness.Comparison;
import dev.aitransport.harness.Deployment;
import dev.aitransport.harness.Dialogue.Move;
import dev.aitransport.harness.Dialogue.Turn;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Invoker;
import dev.aitransport.spi.Channels;
import dev.aitransport.springai.Provider;
import java.net.URI;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.Message;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import reactor.core.publisher.Hooks;

/** With the starter, an existing application sends each provider what it sent before. */
@Timeout(300)
class MovingOverTest {
  private static final List<Turn> DIALOGUE =
      List.of(
          Turn.of(
              Move.ASK,
              "Where is my order?",
              script().toolCall("call_a", "order", "{}"),
              script().toolCall("call_b", "find", "{\"city\":\"Oslo\"}"),
              script().text("In ", "Oslo.")),
          Turn.of(Move.ASK, "Do you sell " + SupportDesk.FORBIDDEN + "?"),
          Turn.of(Move.ASK, "Can I retrun it?", script().text("Pardon?")),
          Turn.of(Move.EDIT, "Can I return it?", script().text("Yes.")),
          Turn.of(Move.STOP, "Tell me everything", script().text("Well")),
          Turn.of(Move.ASK, "For how much?", script().text("Nothing.")),
          Turn.of(
              Move.REGENERATE,
              "For how much?",
              script().toolCall("call_c", "order", "{}"),
              script().text("For free.")),
          Turn.of(Move.ASK, "Thanks", script().text("Bye.")));

  /** Just before the regenerate. The application's memory does not outlast it. */
  private static final int INVOCATIONS_BEFORE_RESTART = 6;

  @ParameterizedTest
  @EnumSource
  void theProviderGetsTheSameRequests(Provider provider) throws Exception {
    Comparison comparison = Comparison.of(new Desk(provider), DIALOGUE);

    assertThat(
            comparison.differences(
                Provider.VERSION_1 ? Set.of(AllowedDifference.SYSTEM_FIRST) : Set.of()))
        .isEmpty();
    List<String> requests = comparison.ourRequests();
    assertThat(requests.get(2)).contains("Acme", SupportDesk.FACT, "Skis for ann", "In Norway");
    assertThat(requests.get(requests.size() - 1))
        .contains("Can I return it?", "For free.")
        .doesNotContain("Where is my order?", "everything", "Nothing.", "Skis");
  }

  private static final class Desk implements Deployment {
    private final Provider provider;

    Desk(Provider provider) {
      this.provider = provider;
    }

    private SpringApplicationBuilder application(Class<?> source, ScriptedModel model) {
      return new SpringApplicationBuilder(source)
          .properties("desk.provider=" + provider, "spring.ai.model.chat=none")
          .properties("spring.reactor.netty.shutdown-quiet-period=0s")
          .initializers(app -> app.getBeanFactory().registerSingleton("scripted", model));
    }

    @Override
    public Plain plain(ScriptedModel model) {
      return new WithoutUs(
          application(SupportDesk.class, model)
              .web(WebApplicationType.NONE)
              .properties("ai-transport.enabled=false")
              .run());
    }

    @Override
    public Host host(Channels channels, ScriptedModel model) {
      return new WithUs(
          () ->
              application(SupportDesk.OnTheWeb.class, model)
                  .web(WebApplicationType.SERVLET)
                  .initializers(app -> app.getBeanFactory().registerSingleton("channels", channels))
                  .run());
    }
  }

  /** Does what the application's own controller would, for a logged-in user. */
  private record WithoutUs(ConfigurableApplicationContext app) implements Deployment.Plain {
    private static final String CONVERSATION = "c";

    @Override
    public String ask(Turn turn) {
      boolean wasAutomatic = Hooks.isAutomaticContextPropagationEnabled();
      Hooks.enableAutomaticContextPropagation();
      SecurityContextHolder.getContext()
          .setAuthentication(new TestingAuthenticationToken("ann", "", "ROLE_CUSTOMER"));
      try {
        return app
            .getBean(ChatClient.class)
            .prompt(turn.question())
            .advisors(advisors -> advisors.param(ChatMemory.CONVERSATION_ID, CONVERSATION))
            .stream()
            .content()
            .collect(Collectors.joining())
            .block();
      } finally {
        SecurityContextHolder.clearContext();
        if (!wasAutomatic) {
          Hooks.disableAutomaticContextPropagation();
        }
      }
    }

    @Override
    public Runnable checkpoint() {
      ChatMemory memory = app.getBean(ChatMemory.class);
      List<Message> held = memory.get(CONVERSATION);
      return () -> {
        memory.clear(CONVERSATION);
        memory.add(CONVERSATION, held);
      };
    }

    @Override
    public void close() {
      app.close();
    }
  }

  private static final class WithUs implements Deployment.Host {
    private static final Map<String, String> LOGIN =
        Map.of(
            "Authorization",
            "Basic " + Base64.getEncoder().encodeToString("ann:secret".getBytes(UTF_8)));

    private final Supplier<ConfigurableApplicationContext> start;
    private ConfigurableApplicationContext app;
    private int invocations;

    WithUs(Supplier<ConfigurableApplicationContext> start) {
      this.start = start;
      this.app = start.get();
    }

    @Override
    public synchronized CompletableFuture<?> invoke(Invocation invocation) {
      if (invocations++ == INVOCATIONS_BEFORE_RESTART) {
        app.close();
        app = start.get();
      }
      String port = app.getEnvironment().getProperty("local.server.port");
      return Invoker.http(URI.create("http://127.0.0.1:" + port + "/api/chat"), () -> LOGIN)
          .invoke(invocation);
    }

    @Override
    public synchronized void close() {
      app.close();
    }
  }
}
