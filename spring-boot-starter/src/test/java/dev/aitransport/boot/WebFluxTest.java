package dev.aitransport.boot;

import dev.aitransport.scripted.ScriptedModel;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.time.Duration;
import java.util.stream.Stream;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import reactor.core.publisher.Mono;

/** WebFlux, with a LangChain4j model that the property chooses over Spring AI's. */
class WebFluxTest extends EndpointContract {
  @EnableAutoConfiguration
  static class App {
    @Bean
    ChannelAuthorizer blockingAuthorizer() {
      return (caller, channel) ->
          Mono.delay(Duration.ZERO).map(tick -> OWN_CHANNELS.authorize(caller, channel)).block();
    }

    @Bean
    StreamingChatModel langChain4j(ScriptedModel model) {
      return Models.langChain4j(model);
    }
  }

  @Override
  RunningApp start(String... settings) {
    String[] all =
        Stream.concat(Stream.of(settings), Stream.of("ai-transport.codec=langchain4j"))
            .toArray(String[]::new);
    return new RunningApp(WebApplicationType.REACTIVE, App.class, model, all);
  }
}
