package dev.aitransport.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.Fault;
import dev.aitransport.memory.Faults;
import dev.aitransport.session.Simulation.Move;
import dev.aitransport.session.simulation.Tally;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Every fault at once. {@code -Daitransport.simulation.conversations=50000} runs the long form.
 * With one conversation, a failure also prints the channel.
 */
class FaultSimulationTest {
  private static final int CONVERSATIONS =
      Integer.getInteger("aitransport.simulation.conversations", 300);
  private static final int ENOUGH_TO_SEE_EVERYTHING = 300;
  private static final List<Move> MOVES = List.of(Move.values());
  private static final long FIRST_SEED = Long.getLong("aitransport.simulation.seed", 0);
  private static final Logger SESSION_LOG = Logger.getLogger("dev.aitransport.session");

  @BeforeEach
  void silenceTheExpectedWarnings() {
    SESSION_LOG.setLevel(Level.OFF);
  }

  @AfterEach
  void restoreTheLog() {
    SESSION_LOG.setLevel(null);
  }

  @Test
  void noConversationDiverges() {
    Tally tally =
        LongStream.range(FIRST_SEED, FIRST_SEED + CONVERSATIONS)
            .parallel()
            .mapToObj(FaultSimulationTest::simulate)
            .collect(Tally::new, Tally::addAll, Tally::addAll);

    System.out.println(CONVERSATIONS + " conversations, none diverged: " + tally);
    if (CONVERSATIONS >= ENOUGH_TO_SEE_EVERYTHING) {
      assertThat(tally.neverSeen()).as("what never happened").isEmpty();
      assertThat(tally.of(Tally.Event.RUNS)).isGreaterThanOrEqualTo(CONVERSATIONS);
    }
  }

  private static Tally simulate(long seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    Faults faults =
        Faults.seeded(seed)
            .withJitter(Duration.ofMillis(30))
            .withRateLimit(50)
            .with(Fault.NO_CHANGE_DEDUPLICATION);
    for (Fault fault :
        List.of(
            Fault.REFUSE_APPEND,
            Fault.REFUSE_WRITE,
            Fault.SERVER_ERROR,
            Fault.FAIL_AFTER_APPLY,
            Fault.REPEAT_APPEND,
            Fault.APPEND_AS_UPDATE,
            Fault.MERGE_APPENDS,
            Fault.REPEAT_DELIVERY,
            Fault.FAIL_HISTORY)) {
      faults = faults.with(fault, 0.01 + 0.14 * random.nextDouble());
    }
    Simulation simulation = new Simulation(random.nextLong());
    simulation.setFaults(faults.with(Fault.NO_ANSWER, 0.01).with(Fault.LOSE_CONTINUITY, 0.01));
    try {
      for (int i = 0; i < 24; i++) {
        simulation.make(move(i, random));
      }
      return simulation.settleAndCheck();
    } catch (AssertionError | RuntimeException failure) {
      throw new AssertionError(
          "Failed with -Daitransport.simulation.seed="
              + seed
              + (CONVERSATIONS == 1 ? "\n" + simulation.log() : ""),
          failure);
    }
  }

  /** Chance alone would seldom answer a call while its question stands. */
  private static Move move(int number, Random random) {
    return switch (number % 8) {
      case 0 -> Move.SEND;
      case 2 -> Move.WAIT;
      case 4 -> Move.ANSWER;
      default -> MOVES.get(random.nextInt(MOVES.size()));
    };
  }
}
