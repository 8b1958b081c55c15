package dev.aitransport.session.internal.tree;

import dev.aitransport.session.RunRequest;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Metrics;
import dev.aitransport.spi.TransportException;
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
    String sessionName)
    implements Metrics {

  @Override
  public void skipped(TransportException cause) {
    onSkipped.accept(cause);
  }
}
