package dev.aitransport.session.internal.agent;

import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.HookGuard;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.spi.ChannelWriter;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.ReliableWriter;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Tells readers that an input was not taken. It is written as the failed end of a run that does not
 * exist, since nothing else reaches a JavaScript sender, who would wait for ever.
 */
final class Refusals {
  private static final int MAX_NOTES = 8;

  private Refusals() {}

  /** For a failure that may pass: the input can still be taken if it is invoked again. */
  static List<OutgoingMessage> ofFailure(String eventId, TransportException why) {
    return List.of(headers(eventId, null, Headers.EMPTY).end(RunStatus.ERROR, why));
  }

  /** For an answer to a run that must never count. The caller holds the conversation's lock. */
  static List<OutgoingMessage> ofAnswer(
      LatestVersion answer, String runId, TransportException why) {
    RunHeaders headers =
        headers(
            String.valueOf(answer.header(WireNames.EVENT_ID)),
            answer,
            Headers.EMPTY
                .with(WireNames.REFUSED_RUN, runId)
                .with(WireNames.REFUSED_SERIAL, answer.serial()));
    OutgoingMessage end = headers.end(RunStatus.ERROR, why);
    // A JavaScript reader shows a fork as an active run until a start has named it.
    return answer.header(WireNames.RUN_ID) == null
        ? List.of(headers.start(answer.header(WireNames.PARENT), Headers.EMPTY), end)
        : List.of(end);
  }

  /** For answers whose senders do not wait, and in a form that disturbs no JavaScript reader. */
  static List<OutgoingMessage> notes(
      List<LatestVersion> answers, String runId, TransportException why) {
    return answers.stream()
        .limit(MAX_NOTES)
        .map(answer -> ofAnswer(answer, runId, why).get(0))
        .map(end -> new OutgoingMessage(WireNames.RUN_NOTE, end.data(), end.extras()))
        .toList();
  }

  private static RunHeaders headers(String eventId, @Nullable LatestVersion input, Headers more) {
    String id = UUID.randomUUID().toString();
    RunHeaders plain =
        RunHeaders.of(
            id,
            id,
            input == null ? null : input.creator(),
            input == null ? null : input.header(WireNames.MESSAGE_ID),
            Headers.EMPTY);
    return new RunHeaders(
        plain.identity().merge(more).with(WireNames.REFUSED_EVENT, eventId),
        plain.trigger(),
        plain.lineage());
  }

  /** Never fails, as the failure that it reports matters more. */
  static CompletableFuture<Void> publish(
      ChannelWriter channel,
      List<OutgoingMessage> refusal,
      SessionSettings settings,
      HookGuard callbacks) {
    return new ReliableWriter(channel, settings.encoder())
        .publish(refusal)
        .handle(
            (serials, thrown) -> {
              if (thrown != null) {
                callbacks.warn("Readers could not be told that an input was not taken", thrown);
              }
              return null;
            });
  }
}
