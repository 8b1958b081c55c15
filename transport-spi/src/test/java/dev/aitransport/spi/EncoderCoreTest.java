package dev.aitransport.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.IntNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EncoderCoreTest {
  private final ManualChannel channel = new ManualChannel();

  private EncoderCore withOpenStream() {
    EncoderCore core = channel.core();
    core.startStream("t", Payload.output("text"));
    channel.accept();
    return core;
  }

  @Test
  void theFirstTokenGoesAtOnceAndLaterOnesAreMergedAndPaced() {
    EncoderCore core = withOpenStream();
    core.appendStream("t", "a");
    core.appendStream("t", "b");
    assertThat(channel.unanswered()).containsExactly("append 'a' streaming");

    channel.accept();
    core.appendStream("t", "c");
    channel.pass(39);
    assertThat(channel.unanswered()).isEmpty();
    channel.pass(1);
    assertThat(channel.unanswered()).containsExactly("append 'bc' streaming");
  }

  @Test
  void aFailedAppendIsFollowedByTheWholeTextAndOnlyThenByTheClose() {
    EncoderCore core = withOpenStream();
    core.appendStream("t", "a");
    core.appendStream("t", "b");
    core.closeStream("t");
    core.publishDiscrete(Payload.output("finish"));
    CompletableFuture<Void> first = core.close();
    CompletableFuture<Void> second = core.close();

    channel.refuse(50000);
    assertThat(channel.unanswered()).containsExactly("update 'ab' streaming");
    channel.accept();
    assertThat(channel.unanswered()).containsExactly("append '' complete");
    channel.accept();
    assertThat(channel.unanswered()).containsExactly("publish finish");
    assertThat(first).isNotDone();
    channel.accept();
    assertThat(List.of(first, second))
        .allMatch(close -> close.isDone() && !close.isCompletedExceptionally());
  }

  @Test
  void aRateLimitIsAnsweredWithAPause() {
    withOpenStream().appendStream("t", "a");

    channel.refuse(42910);
    channel.pass(49);
    assertThat(channel.unanswered()).isEmpty();
    channel.pass(51);
    assertThat(channel.unanswered()).containsExactly("update 'a' streaming");
  }

  @Test
  void aChannelThatMayRepeatAppendsGetsTheWholeTextBeforeTheClose() {
    channel.mayRepeatAppends = true;
    EncoderCore core = withOpenStream();
    core.appendStream("t", "a");
    core.closeStream("t");
    channel.acceptAll();

    assertThat(channel.writes)
        .extracting(ManualChannel.Write::description)
        .endsWith("append 'a' streaming", "update 'a' streaming", "append '' complete");
  }

  @Test
  void whereAnAppendMayHaveDoubledAnUpdateCarriesNoNewText() {
    channel.mayRepeatAppends = true;
    EncoderCore core = withOpenStream();
    core.appendStream("t", "a");
    core.appendStream("t", "b");
    core.closeStream("t");
    channel.refuse(50000);
    channel.acceptAll();

    assertThat(channel.writes)
        .extracting(ManualChannel.Write::description)
        .endsWith(
            "update 'a' streaming",
            "append 'b' streaming",
            "update 'ab' streaming",
            "append '' complete");
  }

  @Test
  void ephemeralPartsOfABatchGoApartFromTheLastingOnes() {
    channel
        .core()
        .publishDiscreteBatch(
            List.of(
                Payload.output("e1").asEphemeral(),
                Payload.output("l1"),
                Payload.output("e2").asEphemeral(),
                Payload.output("l2")));
    channel.acceptAll();

    assertThat(channel.writes)
        .extracting(ManualChannel.Write::description)
        .containsExactly("publish e1", "publish l1 l2", "publish e2");
  }

  @ParameterizedTest
  @CsvSource({"42910, 2", "80021, 2", "90021, 2", "42920, 1", "42921, 1", "42924, 1"})
  void aFatalRateLimitIsNotRetried(int code, int tries) {
    channel.core().publishDiscrete(Payload.output("note"));
    channel.refuse(code);
    channel.pass(1_000);

    assertThat(channel.writes).hasSize(tries);
  }

  @Test
  void anAppendThatLandsAfterItsTimeoutIsOverwritten() {
    EncoderCore core = withOpenStream();
    core.appendStream("t", "a");
    core.closeStream("t");
    core.close();
    ManualChannel.Write slow = channel.ignore();
    channel.pass(10_000);
    channel.acceptAll();

    slow.succeed().run();

    assertThat(channel.unanswered()).containsExactly("update 'a' complete");
  }

  @Test
  void aRetriedPublishKeepsItsIdsAndWhatWaitedSharesTheNextBatch() {
    EncoderCore core = channel.core();
    core.publishDiscrete(Payload.output("one"));
    core.publishDiscrete(Payload.output("two"));
    core.startStream("t", Payload.output("text"));

    channel.refuse(50000);
    channel.pass(100);
    channel.accept();

    assertThat(channel.writes.get(1).messages()).isEqualTo(channel.writes.get(0).messages());
    assertThat(channel.writes.get(0).messages().get(0).id()).endsWith(":0");
    assertThat(channel.unanswered()).containsExactly("publish two text");
  }

  @Test
  void aStreamThatCannotBeRepairedFailsTheCore() {
    EncoderCore core = withOpenStream();
    core.appendStream("t", "a");

    channel.pass(60_000);

    assertThatThrownBy(() -> core.appendStream("t", "b"))
        .isInstanceOfSatisfying(
            TransportException.class, thrown -> assertThat(thrown.code()).isEqualTo(104000));
    assertThat(core.close()).isCompletedExceptionally();
    assertThat(channel.unanswered()).last().isEqualTo("append '' cancelled");
  }

  @Test
  void halfAPairWaitsForTheOtherAndIsReplacedIfNoneComes() {
    EncoderCore core = withOpenStream();
    core.appendStream("t", "a\uD83D");
    core.appendStream("t", "\uDE80\uDE80\uD83D");
    core.closeStream("t");
    channel.acceptAll();

    assertThat(channel.writes)
        .extracting(ManualChannel.Write::description)
        .contains("append 'a' streaming", "append '🚀\uFFFD\uFFFD' streaming");
  }

  @Test
  void misuseAndOversizeValuesAreRefusedBeforeAnythingIsWritten() {
    EncoderCore core = channel.core();
    String huge = "x".repeat(4 * 1024 * 1024 + 1);

    assertThatThrownBy(() -> core.publishDiscrete(Payload.output("file").withText(huge)))
        .hasMessageContaining("4 MiB");
    assertThatThrownBy(() -> core.appendStream("t", "a")).hasMessageContaining("not open");
    assertThatThrownBy(() -> core.startStream("t", Payload.input("text")))
        .hasMessageContaining("output");
    assertThatThrownBy(() -> Payload.output("n").withData(IntNode.valueOf(1)))
        .hasMessageContaining("wrap it");
    assertThat(channel.writes).isEmpty();

    core.startStream("v", Payload.output("json").withPlaceholder(Payload.output("json")));
    assertThatThrownBy(() -> core.appendStream("v", huge)).hasMessageContaining("4 MiB");
    assertThatThrownBy(() -> core.startStream("v", Payload.output("json")))
        .hasMessageContaining("already open");
  }

  @Test
  void aCodecHeaderCannotOverwriteRouting() {
    channel.core().publishDiscrete(Payload.output("note").withHeader("run-id", "forged"));

    assertThat(channel.writes.get(0).messages().get(0).extras().transport().get("run-id"))
        .isEqualTo("r");
  }
}
