package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.spi.Channels;
import dev.aitransport.springai.Provider;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.ai.tool.execution.ToolExecutionExceptionProcessor;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;

/**
 * What an application tells Spring AI's auto-configuration about tools also holds for the agent.
 */
class ToolSettingsTest {
  @EnableAutoConfiguration
  static class App {
    final AtomicInteger calls = new AtomicInteger();
    final MemoryHub hub = MemoryHub.create();

    @Tool(description = "Always fails")
    String stock() {
      throw new IllegalStateException("Attempt " + calls.incrementAndGet());
    }

    @Bean
    ChatClient client(ChatClient.Builder builder) {
      return builder.defaultTools(this).build();
    }

    @Bean
    ToolExecutionExceptionProcessor processor() {
      return failure -> failure.getMessage() + " failed";
    }

    @Bean
    Channels channels() {
      return hub.client("agent");
    }
  }

  @Test
  void theApplicationsProcessorAndLimitsApply() {
    try (ScriptedModel model = ScriptedModel.start();
        RunningApp running =
            new RunningApp(
                WebApplicationType.NONE,
                App.class,
                model,
                "local.server.port=0",
                "spring.reactor.netty.shutdown-quiet-period=0s",
                "spring.ai.tools.limits.max-total-tool-calls=1")) {
      App app = running.context.getBean(App.class);
      model.enqueue(
          Script.script().toolCall("a", "stock", "{}"),
          Script.script().toolCall("b", "stock", "{}"),
          Script.script().text("Sorry."));
      try (Client client =
          new Client(
              app.hub.client("ann").open("ai:c"), running.context.getBean(Agent.class)::handle)) {
        String answer = client.ask("Any skis?");

        assertThat(model.exchanges().get(1).request().summary())
            .endsWith("tool a: Attempt 1 failed");
        assertThat(app.hub.history("ai:c").toString()).doesNotContain("Attempt");
        // Spring AI 1 has no limits.
        assertThat(app.calls).hasValue(Provider.VERSION_1 ? 2 : 1);
        assertThat(answer).contains(Provider.VERSION_1 ? "Sorry." : "limit (1) exceeded");
      }
    }
  }
}
