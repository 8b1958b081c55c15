package dev.aitransport.session.internal.tree;

import dev.aitransport.session.RunRequest;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What every node of one tree shares.
 *
 * @param answerPolicy gives its verdict on an input to a run later; null allows all
 */
public record TreeRules<P, M>(
    Codec<?, ?, P, M> codec,
    Trust trust,
    @Nullable BiConsumer<RunRequest, Consumer<Boolean>> answerPolicy,
    Consumer<TransportException> onSkipped,
    String sessionName,
    boolean keepSuspendedRuns)
    implements Metrics {

  @Override
  public void skipped(TransportException cause) {
    onSkipped.accept(cause);
  }

  /** Says once why a message of ours belongs to no node. Foreign ones are left out in silence. */
  void reportStray(LatestVersion message) {
    boolean agents = Trust.isForAgentsOnly(message);
    if ((agents || WireNames.INPUT.equals(message.name())) && message.firstReport()) {
      boolean untrusted = agents && !trust.mayShow(message);
      if (untrusted) {
        trust.refused(message);
      }
      skipped(
          untrusted
              ? new TransportException(
                  TransportException.NOT_PERMITTED,
                  "Message "
                      + message.serial()
                      + " is from a client that may not speak as the agent")
              : new TransportException(
                  TransportException.BAD_REQUEST,
                  "Message " + message.serial() + " names no run, and is not a user's message"));
    }
  }
}
