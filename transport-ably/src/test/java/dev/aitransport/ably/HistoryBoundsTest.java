package dev.aitransport.ably;

import static dev.aitransport.ably.Deployment.CHANNEL;
import static dev.aitransport.ably.Deployment.answer;
import static dev.aitransport.ably.Inbox.say;
import static dev.aitransport.ably.Replies.sentence;
import static dev.aitransport.ably.Replies.text;
import static dev.aitransport.ably.Replies.words;
import static dev.aitransport.ably.Waits.eventually;
import static dev.aitransport.ably.Waits.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunStatus;
import dev.aitransport.spi.Channel;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** History meets the deliveries when Ably will not read it from the attach point. */
@Execution(ExecutionMode.CONCURRENT)
class HistoryBoundsTest {
  private final Deployment site = new Deployment(Binding.REST_JSON, LocalAblyServer.builder());
  private final Channel writer = site.closing(site.connect("user").build()).open(CHANNEL);

  @AfterEach
  void close() throws Exception {
    site.close();
  }

  private Channel reader() {
    return site.closing(site.connect("agent").timeout(Duration.ofSeconds(4)).build()).open(CHANNEL);
  }

  @Test
  void anExpiredAttachPointIsDropped() throws Exception {
    say(writer, "a");
    say(writer, "b");
    Channel reader = reader();
    Inbox.of(reader);
    site.server.setConnectionFaults(
        ConnectionFaults.none().withAttachPointLifetime(Duration.ofMillis(1)));
    Thread.sleep(5);

    assertThat(Inbox.history(reader, 1)).extracting(WireMessage::text).containsExactly("a", "b");
  }

  @Test
  void aHandleThatJoinsALiveChannelReadsBackFromWhereItJoined() {
    AblyChannels channels = site.closing(site.connect("agent").build());
    Inbox first = Inbox.of(channels.open(CHANNEL));
    say(writer, "before");
    first.awaitTexts("before");
    Channel late = channels.open(CHANNEL);
    Inbox second = Inbox.of(late);
    say(writer, "after");

    second.awaitTexts("after");
    assertThat(Inbox.historyTexts(late)).containsExactly("before");
  }

  @Test
  void aBriefLagIsWaitedOut() {
    site.server.setConnectionFaults(ConnectionFaults.none().withHistoryLag(Duration.ofMillis(700)));
    say(writer, "a");
    Channel reader = reader();
    Inbox.of(reader);

    assertThat(Inbox.historyTexts(reader)).containsExactly("a");
  }

  @Test
  void whatALongerLagHidIsReportedAsAGap() {
    site.server.setConnectionFaults(ConnectionFaults.none().withHistoryLag(Duration.ofHours(1)));
    say(writer, "a");
    Channel reader = reader();
    Inbox inbox = Inbox.of(reader);
    assertThat(Inbox.historyTexts(reader)).isEmpty();
    site.server.setConnectionFaults(ConnectionFaults.none().withHistoryLag(Duration.ofMillis(1)));

    eventually(() -> assertThat(inbox.discontinuities).hasPositiveValue());
    assertThat(Inbox.historyTexts(reader)).containsExactly("a");
  }

  @Test
  void anAgentFindsAnInputThatALaggingRegionHid() {
    site.server.setConnectionFaults(ConnectionFaults.none().withHistoryLag(Duration.ofSeconds(3)));
    site.startAgent(site.connect("agent").timeout(Duration.ofSeconds(4)), turn -> text(words(3)));
    ClientSession<UIChunk, UIMessage> reader = site.join();

    assertThat(get(reader.view().sendText("Hi").result()).status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(answer(reader)).isEqualTo(sentence(3));
  }
}
