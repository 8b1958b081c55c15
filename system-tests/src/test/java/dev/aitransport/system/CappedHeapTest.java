package dev.aitransport.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.ably.AblyChannels;
import dev.aitransport.langchain4j.LangChain4jCodec;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invocation;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** An agent with a small heap, in its own JVM, reads floods of legal messages through ably-java. */
class CappedHeapTest {
  private static final int MESSAGES = 200;
  private static final int AT_ONCE = 10;
  private static final int OBJECTS = 20_000;

  /** Where a message of 60 KB keeps what takes the most heap. */
  private enum Shape {
    DATA,
    HEADER,
    EXTRAS,
    TEXT
  }

  @Test
  @Timeout(300)
  void legalMessagesCannotExhaustAnAgent(@TempDir Path folder) throws Exception {
    Path log = folder.resolve("agent.log");
    try (LocalAblyServer server = LocalAblyServer.start();
        AblyChannels user =
            AblyChannels.builder()
                .local(server.uri())
                .clientId("ann")
                .channelRate(0)
                .connectionRate(0)
                .build()) {
      List<Invocation> invocations = new ArrayList<>();
      List<CompletableFuture<RunInfo>> endings = new ArrayList<>();
      for (Shape shape : Shape.values()) {
        try (Channel channel = user.open("ai:" + shape)) {
          for (int i = 0; i < MESSAGES; i += AT_ONCE) {
            IntStream.range(i, i + AT_ONCE)
                .mapToObj(number -> channel.publish(List.of(heavy(shape, number))))
                .toList()
                .forEach(CompletableFuture::join);
          }
          channel.publish(List.of(question(MESSAGES, "Hello"))).join();
        }
        invocations.add(new Invocation("ai:" + shape, "e" + MESSAGES));
        endings.add(nextEnding(user.open("ai:" + shape)));
      }
      Process agent = startAgent(server, log);
      try (PrintStream endpoint =
          new PrintStream(agent.getOutputStream(), true, StandardCharsets.UTF_8)) {
        invocations.forEach(invocation -> endpoint.println(invocation.toJson()));

        CompletableFuture.anyOf(
                agent.onExit(),
                CompletableFuture.allOf(endings.toArray(CompletableFuture<?>[]::new)))
            .get();

        assertThat(agent.isAlive()).as(Files.readString(log)).isTrue();
        assertThat(endings).map(ending -> ending.join().status()).containsOnly(RunStatus.COMPLETE);
        assertThat(Files.readString(log)).contains("oldest messages were forgotten");
      } finally {
        agent.destroyForcibly().waitFor();
      }
    }
  }

  private static Process startAgent(LocalAblyServer server, Path log) throws Exception {
    return new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx256m",
            "-XX:+ExitOnOutOfMemoryError",
            "-XX:TieredStopAtLevel=1",
            "--class-path=" + System.getProperty("java.class.path"),
            CappedHeapAgent.class.getName(),
            server.uri().toString(),
            LangChain4jCodec.NAME)
        .redirectErrorStream(true)
        .redirectOutput(log.toFile())
        .start();
  }

  /** Reads only what is published from now on. Closing the channels closes the session. */
  private static CompletableFuture<RunInfo> nextEnding(Channel channel) {
    CompletableFuture<RunInfo> ending = new CompletableFuture<>();
    var reader = ClientSession.open(channel, LangChain4jCodec.create());
    reader.onRun(
        run -> {
          if (run.status().isEnded()) {
            ending.complete(run);
          }
        });
    reader.attached().join();
    return ending;
  }

  private static OutgoingMessage heavy(Shape shape, int number) {
    ArrayNode dense = JsonNodeFactory.instance.arrayNode();
    for (int i = 0; i < OBJECTS; i++) {
      dense.addObject();
    }
    OutgoingMessage plain =
        question(number, shape == Shape.TEXT ? "€" + "x".repeat(3 * OBJECTS) : "x");
    ObjectNode extras = plain.extras().toJson();
    ObjectNode codec = extras.withObjectProperty("ai").withObjectProperty("codec");
    switch (shape) {
      case DATA -> codec.put("partType", "data-x");
      case HEADER -> codec.put("messageMetadata", dense.toString());
      case EXTRAS -> extras.set("ref", dense);
      case TEXT -> {}
    }
    JsonNode data = shape == Shape.DATA ? dense : plain.data();
    return new OutgoingMessage("ai-input", data, Extras.fromJson(extras));
  }

  private static OutgoingMessage question(int number, String text) {
    Headers routing =
        Headers.of(
            Map.of(
                "role", "user",
                "codec-message-id", "m" + number,
                "event-id", "e" + number,
                "parent", "m" + (number - 1)));
    Headers codec = Headers.of(Map.of("kind", "user-message", "partType", "text"));
    return new OutgoingMessage("ai-input", TextNode.valueOf(text), Extras.of(routing, codec));
  }
}
