package dev.aitransport.session.internal.tree;

import dev.aitransport.spi.Accumulator;
import dev.aitransport.spi.CodecMessage;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.LogAccumulator;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the input that brought a run into some state, without looking inside any payload. */
public final class DecidingAnswer {
  private DecidingAnswer() {}

  /** Returns the last input that made the run's messages meet a condition, if any did. */
  public static <P, M> @Nullable LatestVersion in(Node<P, M> run, Predicate<List<?>> condition) {
    LogAccumulator<?, ?, P, M> fold = run.emptyFold();
    boolean inherited = meets(fold, condition);
    boolean met = inherited;
    LatestVersion deciding = null;
    for (LatestVersion message : run.log()) {
      fold.add(message);
      boolean before = met;
      met = meets(fold, condition);
      deciding = met && !before ? message : deciding;
    }
    if (deciding != null) {
      return WireNames.INPUT.equals(deciding.name()) ? deciding : null;
    }
    Node.Seed<P, M> seed = run.seed();
    if (!inherited || seed == null) {
      return null;
    }
    // Only the first fork inherits approvals, and a fork's inputs all have one sender.
    return seed.first() && meets(seed.source(), condition)
        ? in(seed.original(), condition)
        : seed.fork().log().stream().findFirst().orElse(null);
  }

  private static boolean meets(Accumulator<?, ?> fold, Predicate<List<?>> condition) {
    return condition.test(fold.messages().stream().map(CodecMessage::message).toList());
  }
}
