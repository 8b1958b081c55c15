package dev.aitransport.session;

import static dev.aitransport.session.World.CHANNEL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.simulation.AnswerOracle;
import dev.aitransport.session.simulation.ChannelLog;
import dev.aitransport.session.simulation.FlakyStore;
import dev.aitransport.session.simulation.Host;
import dev.aitransport.session.simulation.PromptOracle;
import dev.aitransport.session.simulation.RunOracle;
import dev.aitransport.session.simulation.Tally;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Failures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** What the users and agents of one simulated conversation share. */
final class Scene {
  final World world = new World();
  final Tally tally = new Tally();
  final FlakyStore store = new FlakyStore();
  final AnswerOracle answers = new AnswerOracle(tally);
  final PromptOracle prompts = new PromptOracle(tally);
  final RunOracle runs = new RunOracle(tally, this::log);
  final Random random;
  final boolean hasStore;

  private final List<CompletableFuture<?>> expected = new ArrayList<>();
  private int counter;

  Scene(long seed) {
    random = new Random(seed);
    hasStore = random.nextBoolean();
  }

  Host host(String clientId) {
    return new Host(world.time, world.hub.client(clientId));
  }

  SessionOptions.Builder options(Host host) {
    SessionOptions.Builder options =
        SessionOptions.builder()
            .scheduler(host)
            .pageSize(1 + random.nextInt(random.nextBoolean() ? 4 : 40));
    return hasStore ? options.store(store.from(host)) : options;
  }

  ChannelLog log() {
    return new ChannelLog(world.hub.history(CHANNEL));
  }

  String name(String prefix) {
    return prefix + counter++;
  }

  <T> T pick(List<T> from) {
    return from.get(random.nextInt(from.size()));
  }

  /** Returns a time below the first number of milliseconds, or now and then below the second. */
  Duration upTo(int usually, int atWorst) {
    return Duration.ofMillis(random.nextInt(random.nextInt(4) == 0 ? atWorst : usually));
  }

  /** The future must complete in the end, and fail with nothing but the library's exception. */
  void expect(CompletableFuture<?> future) {
    expected.add(future);
  }

  void awaitExpected() {
    for (int i = 0; i < expected.size(); i++) {
      world.await(
          expected
              .get(i)
              .exceptionally(
                  thrown -> {
                    assertThat(Failures.unwrap(thrown)).isInstanceOf(TransportException.class);
                    return null;
                  }));
    }
  }
}
