package dev.aitransport.springai.internal;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.reactivestreams.Subscription;
import org.springframework.core.ResolvableType;
import org.springframework.core.codec.StringDecoder;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.DefaultDataBufferFactory;
import org.springframework.web.reactive.function.client.ClientRequest;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.ExchangeFunction;
import reactor.core.Disposable;
import reactor.core.Scannable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.core.publisher.Sinks;

/** Taps WebClient, which Ollama's client uses, and in Spring AI 1 OpenAI's and Anthropic's. */
record WebClientTap(ExchangeFunction original, HttpTap tap) implements ExchangeFunction {
  /** A connector loses a response that arrives as it is cancelled, so one that is due may come. */
  private static final Duration GRACE = Duration.ofMillis(300);

  private static final StringDecoder LINES =
      StringDecoder.allMimeTypes(List.of("\r\n", "\n"), true);

  static {
    LINES.setMaxInMemorySize(
        JsonText.MAPPER.getFactory().streamReadConstraints().getMaxStringLength());
  }

  static Object into(Object exchange, HttpTap tap) {
    return new WebClientTap((ExchangeFunction) exchange, tap);
  }

  /** Only the tap ends the exchange; the client's own cancel would drain it, or leave it open. */
  @Override
  public Mono<ClientResponse> exchange(ClientRequest request) {
    Sinks.Empty<Void> abandoned = Sinks.empty();
    tap.onClose(abandoned::tryEmitEmpty);
    return Mono.create(
        sink ->
            original
                .exchange(request)
                .map(this::tapped)
                .takeUntilOther(abandoned.asMono().then(Mono.delay(GRACE)))
                .contextWrite(sink.contextView())
                .subscribe(sink::success, sink::error, sink::success));
  }

  private ClientResponse tapped(ClientResponse response) {
    return response.statusCode().is2xxSuccessful()
        ? response.mutate().body(this::tapped).build()
        : response;
  }

  private Flux<DataBuffer> tapped(Flux<DataBuffer> body) {
    ResponseLines lines = tap.startResponse();
    return LINES
        .decode(closable(body), ResolvableType.forClass(String.class), null, null)
        .onErrorComplete(broken -> tap.needsNoMore())
        .map(lines::read)
        .concatWith(Mono.fromSupplier(lines::end))
        .map(
            text ->
                DefaultDataBufferFactory.sharedInstance.wrap(
                    text.getBytes(StandardCharsets.UTF_8)));
  }

  /** A body closes only through its subscription, so one that nobody has read is given a reader. */
  private Flux<DataBuffer> closable(Flux<DataBuffer> body) {
    AtomicBoolean taken = new AtomicBoolean();
    Flux<DataBuffer> once =
        Flux.from(
            reader -> {
              if (taken.getAndSet(true)) {
                Operators.complete(reader);
                return;
              }
              CompletableFuture<Subscription> reading = new CompletableFuture<>();
              body.doOnSubscribe(reading::complete).subscribe(reader);
              // Not sooner: a cached body connects only after it has handed out the subscription.
              var unused = reading.thenAccept(open -> tap.onClose(() -> disconnect(open)));
            });
    tap.onClose(() -> once.onErrorComplete().subscribe(DataBufferUtils::release));
    return once;
  }

  /**
   * Spring AI's clients pass a cancel on only at the next chunk. The connector for the JDK's client
   * never does, because it caches the body.
   */
  private static void disconnect(Subscription reading) {
    Scannable.from(reading)
        .parents()
        .filter(Disposable.class::isInstance)
        .forEach(source -> ((Disposable) source).dispose());
    reading.cancel();
  }
}
