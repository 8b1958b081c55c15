package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channel;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.VercelCodec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;

/** A front end as the official SDK would be: it reads every agent with the vercel-wire codec. */
final class Client implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(90);

  final ClientSession<UIChunk, UIMessage> session;

  Client(Channel channel, Invoker invoker) {
    SessionOptions options =
        SessionOptions.builder().invoker(invoker).inputTimeout(PATIENCE).build();
    session = ClientSession.open(channel, VercelCodec.create(), options);
  }

  Send<UIChunk> send(String text) {
    return session.view().sendText(text);
  }

  /** Returns the text of a reply that completes. */
  String ask(String text) {
    assertThat(resultOf(send(text)).status()).isEqualTo(RunStatus.COMPLETE);
    return lastText();
  }

  String lastText() {
    List<UIMessage> messages = session.view().messages();
    return messages.isEmpty() ? "" : messages.get(messages.size() - 1).text();
  }

  void awaitText(String text) {
    Awaitility.await().atMost(PATIENCE).until(this::lastText, text::equals);
  }

  static RunInfo resultOf(Send<UIChunk> send) {
    return send.result().orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
  }

  @Override
  public void close() {
    session.close();
  }
}
