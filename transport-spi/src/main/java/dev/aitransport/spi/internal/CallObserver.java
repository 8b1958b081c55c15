package dev.aitransport.spi.internal;

import org.jspecify.annotations.Nullable;

/** What an invocation's context also implements, to trace the calls that a tool loop makes. */
public interface CallObserver {
  /** Begins a call of the model. */
  Call modelCall();

  /** Begins a call of a tool. */
  Call toolCall(String name);

  /** One call, from its beginning until the first {@link #end}. */
  interface Call {
    Call UNOBSERVED =
        new Call() {
          @Override
          public void run(Runnable task) {
            task.run();
          }

          @Override
          public void end(@Nullable Throwable failure) {}
        };

    /** Runs a task as part of the call, on a thread that is in the invocation's context. */
    void run(Runnable task);

    void end(@Nullable Throwable failure);
  }
}
