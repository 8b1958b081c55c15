package dev.aitransport.session;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.state.Action;
import net.jqwik.api.state.ActionChain;
import net.jqwik.api.state.Transformer;

/**
 * Whatever users do, and whenever readers join or reconnect, all end with one tree and one prompt.
 */
class ConvergenceTest {
  @Property(tries = 150, seed = "4")
  void everyReaderEndsWithTheSameTree(
      @ForAll("conversations") ActionChain<Simulation> conversation) {
    conversation.run().settleAndCheck();
  }

  @Provide
  Arbitrary<ActionChain<Simulation>> conversations() {
    Action.Independent<Simulation> anyMove =
        () ->
            Arbitraries.of(Simulation.Move.class)
                .map(move -> Transformer.mutate(move.name(), simulation -> simulation.make(move)));
    return Arbitraries.longs()
        .flatMap(
            seed ->
                ActionChain.startWith(() -> new Simulation(seed))
                    .withAction(4, anyMove)
                    .withAction(
                        1,
                        Action.just(
                            Transformer.<Simulation>mutate(
                                "SEND", simulation -> simulation.make(Simulation.Move.SEND))))
                    .withMaxTransformations(40));
  }
}
