package dev.aitransport.ably;

import static dev.aitransport.ably.Deployment.answer;
import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Send;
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
}
