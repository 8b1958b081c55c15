package dev.aitransport.harness;

import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Invoker;
import dev.aitransport.spi.Channels;

/** One application in its two forms, which starts its own agent. */
public interface Deployment {
  /** The application on its framework alone, with that framework's memory. */
  interface Plain extends AutoCloseable {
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

    @Override
    default void close() {}
  }

  Plain plain(ScriptedModel model);

  /** The application with us. */
  interface Host extends Invoker, AutoCloseable {
    @Override
    void close();
  }

  /** {@code channels} are those of the client {@code agent}. The user is {@code ann}. */
  Host host(Channels channels, ScriptedModel model);

  /** False if the application's own window may begin a prompt with an answer. */
  default boolean takesTurns() {
    return true;
  }
}
