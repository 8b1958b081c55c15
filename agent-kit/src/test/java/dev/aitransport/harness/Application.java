package dev.aitransport.harness;

import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Responder;
import dev.aitransport.spi.Codec;

/**
 * One application in its two forms. It has the tools {@code weather(city)}, which gives a string,
 * {@code temperature(city)}, which gives an object, {@code now()} and {@code broken()}.
 */
public interface Application<O, M> {
  /** The application on its framework alone, with that framework's memory. */
  interface Plain {
    /** Returns all the text that it streamed in answer, or throws if it failed. */
    String ask(Dialogue.Turn turn) throws Exception;

    /**
     * Returns what puts the memory back as it is now, as an application must for an edit or a
     * regenerate. A stopped turn is taken back too, which is one of the listed differences.
     */
    default Runnable checkpoint() {
      return () -> {
        throw new UnsupportedOperationException("This application cannot take a turn back");
      };
    }
  }

  Plain plain(ScriptedModel model);

  /** Called for each turn, so that nothing but the channel lasts from one to the next. */
  Responder<O, M> onChannel(ScriptedModel model);

  Codec<?, O, ?, M> codec();

  /** False if the application's own window may begin a prompt with an answer. */
  default boolean takesTurns() {
    return true;
  }
}
