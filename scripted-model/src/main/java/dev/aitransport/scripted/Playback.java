package dev.aitransport.scripted;

import dev.aitransport.scripted.Dialect.Event;
import dev.aitransport.scripted.Dialect.ToolDelta;
import dev.aitransport.scripted.Dialect.Usage;
import dev.aitransport.scripted.Exchange.Ending;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plays one script on one connection, and stops as soon as the client closes it. */
final class Playback {
  private static final int CHARACTERS_PER_TOKEN = 4;

  private final HttpConnection connection;
  private final Exchange exchange;
  private final Dialect dialect;
  private boolean begun;
  private boolean calledTools;
  private int toolIndex = -1;
  private int inputTokens;
  private @Nullable Integer outputTokens;

  Playback(HttpConnection connection, Exchange exchange, Dialect dialect) {
    this.connection = connection;
    this.exchange = exchange;
    this.dialect = dialect;
    ModelRequest request = exchange.request();
    inputTokens = 1 + String.join("", request.summary()).length() / CHARACTERS_PER_TOKEN;
  }

  void play(Script script, Executor threads) throws IOException {
    threads.execute(this::watchClient);
    try {
      for (Script.Step step : script.steps()) {
        if (!exchange.ending.isDone()) {
          step.play(this);
        }
      }
      if (!exchange.ending.isDone()) {
        finish(calledTools ? Script.Finish.TOOL_CALLS : Script.Finish.STOP);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  void text(String delta) throws IOException {
    exchange.recordDelta(delta, "");
    send(() -> dialect.text(delta));
  }

  void reasoning(String delta) throws IOException {
    exchange.recordDelta("", delta);
    send(() -> dialect.reasoning(delta));
  }

  void signature(String signature) throws IOException {
    send(() -> dialect.signature(signature));
  }

  void openToolCall(String id, String name) throws IOException {
    toolDelta(new ToolDelta(++toolIndex, id, name, ""));
  }

  void continueToolCall(String arguments) throws IOException {
    toolDelta(new ToolDelta(toolIndex, null, null, arguments));
  }

  void endToolCall() throws IOException {
    send(() -> dialect.endToolCall());
  }

  void toolDelta(ToolDelta delta) throws IOException {
    calledTools = true;
    exchange.recordDelta("", "");
    send(() -> dialect.toolDelta(delta));
  }

  void usage(int input, int output) {
    inputTokens = input;
    outputTokens = output;
  }

  void pause(Duration duration) throws InterruptedException {
    await(
        new CompletableFuture<>().completeOnTimeout("", duration.toNanos(), TimeUnit.NANOSECONDS));
  }

  void await(CompletableFuture<?> released) throws InterruptedException {
    CountDownLatch either = new CountDownLatch(1);
    CompletableFuture.anyOf(released, exchange.ending).whenComplete((any, e) -> either.countDown());
    either.await();
  }

  void finish(Script.Finish reason) throws IOException {
    finish(dialect.wordFor(reason));
  }

  void finish(String word) throws IOException {
    endWith(
        () ->
            Stream.concat(
                    dialect.endToolCall().stream(), dialect.finish(word, usageSoFar()).stream())
                .toList());
  }

  void refusal(String text) throws IOException {
    endWith(() -> dialect.refusal(text, usageSoFar()));
  }

  void blockPrompt() throws IOException {
    endWith(() -> dialect.blockPrompt(usageSoFar()));
  }

  void streamError(String message) throws IOException {
    endWith(() -> dialect.error(message));
  }

  void endBody() throws IOException {
    endWith(List::of);
  }

  void drop() throws IOException {
    begin();
    exchange.ending.complete(Ending.PLAYED);
  }

  void httpError(int status, String message) throws IOException {
    exchange.ending.complete(Ending.PLAYED);
    connection.sendError(status, ErrorBodies.of(exchange.request().protocol(), status, message));
  }

  void raw(Event event) throws IOException {
    send(() -> List.of(event));
  }

  /**
   * Takes a supplier because a dialect may number its events, so its opening must be made first.
   */
  private void send(Supplier<List<Event>> events) throws IOException {
    begin();
    for (Event event : events.get()) {
      connection.sendChunk(dialect.frame(event));
    }
  }

  private void begin() throws IOException {
    if (!begun) {
      begun = true;
      connection.beginStream(dialect.contentType());
      send(() -> dialect.begin(inputTokens));
    }
  }

  private Usage usageSoFar() {
    return new Usage(inputTokens, outputTokens != null ? outputTokens : exchange.sentDeltas());
  }

  private void endWith(Supplier<List<Event>> events) throws IOException {
    // Marked first, because a client may rightly close as soon as it has read the last event.
    exchange.ending.complete(Ending.PLAYED);
    send(events);
    connection.sendChunk("");
  }

  private void watchClient() {
    try {
      connection.awaitClose();
    } catch (IOException expected) {
      // A reset is one more way for a client to close.
    }
    exchange.ending.complete(Ending.CLIENT_CLOSED);
  }
}
