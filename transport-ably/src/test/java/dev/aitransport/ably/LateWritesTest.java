package dev.aitransport.ably;

import static dev.aitransport.ably.Deployment.CHANNEL;
import static dev.aitransport.ably.Deployment.answer;
import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Send;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.internal.WireNames;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LateWritesTest {
  @Test
  void aRestAppendThatLandsAfterTheRunHasEndedIsUndone() throws Exception {
    try (Deployment site = new Deployment(Binding.REST_JSON, LocalAblyServer.builder())) {
      CompletableFuture<Void> rest = new CompletableFuture<>();
      site.startAgent(
          site.connect("agent").timeout(Duration.ofSeconds(2)), turn -> text(words(20), rest));
      ClientSession<UIChunk, UIMessage> reader = site.join();
      Send<UIChunk> send = reader.view().sendText("Hi");
      eventually(() -> assertThat(answer(reader)).isEqualTo(sentence(10)));

      long requests = site.server.stats().httpRequests();
      site.server.setConnectionFaults(
          ConnectionFaults.none().withWriteDelay(Duration.ofSeconds(5)));
      rest.complete(null);
      eventually(() -> assertThat(site.server.stats().httpRequests()).isGreaterThan(requests));
      site.server.setConnectionFaults(ConnectionFaults.none());
      get(send.result());

      long updates = site.server.stats().updates();
      eventually(() -> assertThat(site.server.stats().updates()).isGreaterThan(updates));
      site.assertAnswered(reader, sentence(20));
    }
  }

  @Test
  void aNativeAppendThatLandsAfterTheRunHasEndedIsUndone() throws Exception {
    try (Deployment site = new Deployment(Binding.NATIVE_MSGPACK, LocalAblyServer.builder())) {
      CompletableFuture<Void> rest = new CompletableFuture<>();
      site.startAgent(turn -> text(words(20), rest));
      ClientSession<UIChunk, UIMessage> reader = site.join();
      Send<UIChunk> send = reader.view().sendText("Hi");
      eventually(() -> assertThat(answer(reader)).isEqualTo(sentence(10)));
      WireMessage open =
          site.server.history(CHANNEL).stream()
              .filter(message -> WireNames.isStream(message.extras()))
              .findFirst()
              .orElseThrow();

      ConnectionFaults failedResume = ConnectionFaults.none().withFailedResume(true);
      site.server.setConnectionFaults(failedResume.withDropAfterApply(1));
      rest.complete(null);
      eventually(() -> assertThat(site.storedStreams()).doesNotContain(sentence(10)));
      site.server.setConnectionFaults(failedResume);
      get(send.result());

      Channel oldSocket = site.closing(site.connect("agent").build()).open(CHANNEL);
      OutgoingMessage late =
          new OutgoingMessage(WireNames.OUTPUT, TextNode.valueOf("w10 "), open.extras());
      get(oldSocket.append(open.serial(), late));
      eventually(() -> assertThat(site.storedStreams()).containsExactly(sentence(20)));
      site.assertAnswered(reader, sentence(20));
    }
  }
}
