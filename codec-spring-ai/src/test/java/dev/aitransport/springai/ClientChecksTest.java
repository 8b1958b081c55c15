package dev.aitransport.springai;

import static dev.aitransport.springai.Advisors.OUTSIDE;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.spi.TransportException;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.StructuredOutputValidationAdvisor;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisorChain;

/** What building an agent finds out about its client. */
class ClientChecksTest {
  @RegisterExtension final Chat chat = new Chat();
  @RegisterExtension final Log log = new Log();

  private static final class Mask implements CallAdvisor {
    @Override
    public ChatClientResponse adviseCall(ChatClientRequest request, CallAdvisorChain chain) {
      return chain.nextCall(request);
    }

    @Override
    public String getName() {
      return "mask";
    }

    @Override
    public int getOrder() {
      return OUTSIDE;
    }
  }

  @Test
  void anAdvisorThatCannotStreamIsNamedWithTheFix() {
    agentWith(new Mask()).build();

    assertThat(log.lines).singleElement().asString().contains("$Mask", "implement StreamAdvisor");
  }

  @Test
  void oneThatFailsEveryStreamIsRefused() {
    Advisor validation =
        StructuredOutputValidationAdvisor.builder().outputType(Tools.Booking.class).build();

    assertThatThrownBy(agentWith(validation)::build)
        .isInstanceOf(TransportException.class)
        .hasMessageContainingAll("StructuredOutputValidationAdvisor", "without it");
  }

  @Test
  void onlyARequestIsObserved() {
    List<String> started = new CopyOnWriteArrayList<>();
    ObservationRegistry registry = ObservationRegistry.create();
    registry
        .observationConfig()
        .observationHandler(
            new ObservationHandler<>() {
              @Override
              public boolean supportsContext(Observation.Context context) {
                return true;
              }

              @Override
              public void onStart(Observation.Context context) {
                started.add(context.getName());
              }
            });
    ChatClient client = ChatClient.create(Chat.model(OPENAI), registry);

    SpringAiAgent agent = SpringAiAgent.builder(client).build();

    assertThat(started).isEmpty();
    chat.with(turn -> agent.reply(turn.messages())).ask("One");
    assertThat(started).containsOnlyOnce("spring.ai.chat.client");
    assertThat(log.lines).isEmpty();
  }

  private static SpringAiAgent.Builder agentWith(Advisor advisor) {
    return SpringAiAgent.builder(
        ChatClient.builder(Chat.model(OPENAI)).defaultAdvisors(advisor).build());
  }
}
