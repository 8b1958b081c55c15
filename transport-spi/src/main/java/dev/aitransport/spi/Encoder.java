package dev.aitransport.spi;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Writes one input or one reply. The publish methods only buffer; {@link #close} tells the result.
 * Calls must not overlap.
 *
 * @param <TInput> what a client sends
 * @param <TOutput> what an agent streams
 */
public interface Encoder<TInput, TOutput> {
  /** Returns an encoder that hands each event to a function, which writes it to the core. */
  static <TInput, TOutput> Encoder<TInput, TOutput> of(
      EncoderCore core, Consumer<TInput> inputs, Consumer<TOutput> outputs) {
    return new Encoder<>() {
      @Override
      public void publishInput(TInput input) {
        inputs.accept(input);
      }

      @Override
      public void publishOutput(TOutput output) {
        outputs.accept(output);
      }

      @Override
      public void cancel() {
        core.cancelAllStreams();
      }

      @Override
      public CompletableFuture<Void> close() {
        return core.close();
      }
    };
  }

  /**
   * Writes an input. Throws a {@link TransportException} if it is invalid or the encoder closed.
   */
  void publishInput(TInput input);

  /**
   * Writes an output. Throws a {@link TransportException} if it is invalid or the encoder closed.
   */
  void publishOutput(TOutput output);

  /** Closes every open stream as cancelled, keeping its text. More may be written afterwards. */
  void cancel();

  /** Cancels what is still open, and completes when the channel has everything. Idempotent. */
  CompletableFuture<Void> close();
}
