package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.session.Agent;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.Responder;
import dev.aitransport.session.RunInfo;
import dev.aitransport.spi.Channels;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import io.micrometer.context.ContextRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.context.runner.ReactiveWebApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.http.MediaType;
import org.springframework.test.web.reactive.server.WebTestClient;
import org.springframework.web.reactive.function.server.RouterFunction;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The caller's context, where the application has its own endpoint, agent or thread-local. */
class OwnPartsTest {
  private static final AutoConfigurations STARTER =
      AutoConfigurations.of(AiTransportAutoConfiguration.class);
  private static final ThreadLocal<String> REGION = new ThreadLocal<>();

  private final MemoryHub hub = MemoryHub.create();

  /** Answers, from one of Reactor's threads, with what it finds there. */
  static class Reporting {
    @Bean
    Responder<UIChunk, UIMessage> responder() {
      return turn ->
          JdkFlowAdapter.publisherToFlowPublisher(
              Mono.fromSupplier(() -> MDC.get("tenant") + " " + REGION.get())
                  .subscribeOn(Schedulers.single())
                  .flatMapIterable(Reporting::say));
    }

    private static List<UIChunk> say(String text) {
      return VercelCodec.create()
          .createReply(new UIMessage("", UIMessage.Role.ASSISTANT, List.of(new UIPart.Text(text))))
          .orElseThrow();
    }
  }

  /** As one that was written before {@code handleIn} existed. */
  private record WrappingAgent(Agent inner) implements Agent {
    @Override
    public CompletableFuture<RunInfo> handle(Invocation invocation) {
      return inner.handle(invocation);
    }

    @Override
    public int activeInvocations() {
      return inner.activeInvocations();
    }

    @Override
    public CompletableFuture<Void> shutdown(Duration grace) {
      return inner.shutdown(grace);
    }

    @Override
    public void close() {
      inner.close();
    }
  }

  private String ask(Invoker invoker) {
    try (Client client = new Client(hub.client("ann").open("ai:1"), invoker)) {
      return client.ask("Hi");
    }
  }

  private static <T> T withRegionRegistered(Supplier<T> test) {
    ContextRegistry.getInstance().registerThreadLocalAccessor("region", REGION);
    try {
      return test.get();
    } finally {
      ContextRegistry.getInstance().removeThreadLocalAccessor("region");
    }
  }

  @Test
  void anEndpointOfTheApplicationsHandsOverItsThreadsContext() {
    new ApplicationContextRunner()
        .withConfiguration(STARTER)
        .withBean(Channels.class, () -> hub.client("agent"))
        .withUserConfiguration(Reporting.class)
        .run(
            app -> {
              Agent agent = app.getBean(Agent.class);
              Invoker endpoint =
                  invocation -> {
                    MDC.put("tenant", "acme");
                    REGION.set("north");
                    try {
                      return agent.handle(invocation);
                    } finally {
                      MDC.clear();
                      REGION.remove();
                    }
                  };

              assertThat(withRegionRegistered(() -> ask(endpoint))).isEqualTo("acme north");
              assertThat(withRegionRegistered(() -> ask(agent::handle))).isEqualTo("null null");
            });
  }

  @Test
  void anAgentOfTheApplicationsGetsWhatAWebFilterPutInTheReactorContext() {
    Agent own =
        Agent.create(hub.client("agent"), VercelCodec.create(), new Reporting().responder());
    new ReactiveWebApplicationContextRunner()
        .withConfiguration(STARTER)
        .withBean(Channels.class, () -> hub.client("agent"))
        .withBean(Agent.class, () -> new WrappingAgent(own))
        .withBean(ChannelAuthorizer.class, () -> (caller, channel) -> Optional.of("ann"))
        .run(
            app -> {
              WebTestClient web =
                  WebTestClient.bindToRouterFunction(app.getBean(RouterFunction.class))
                      .webFilter(
                          (exchange, rest) ->
                              rest.filter(exchange)
                                  .contextWrite(context -> context.put("region", "south")))
                      .configureClient()
                      .responseTimeout(Client.PATIENCE)
                      .build();
              Invoker endpoint =
                  invocation -> {
                    web.post()
                        .uri("/api/chat")
                        .contentType(MediaType.APPLICATION_JSON)
                        .bodyValue(invocation.toJson())
                        .exchange()
                        .expectStatus()
                        .isAccepted();
                    return CompletableFuture.completedFuture(null);
                  };

              assertThat(withRegionRegistered(() -> ask(endpoint))).isEqualTo("null south");
            });
  }
}
