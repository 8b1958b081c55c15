package dev.aitransport.scripted;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** One request, and what has been sent in answer so far. */
public final class Exchange {
  /** How an exchange ended. */
  public enum Ending {
    /** The script ran to its end, whether that is a good answer or a failure. */
    PLAYED,
    /** The client closed its socket first. */
    CLIENT_CLOSED
  }

  private final ModelRequest request;
  private final Optional<String> refusal;
  private final StringBuilder text = new StringBuilder();
  private final StringBuilder reasoning = new StringBuilder();
  private final AtomicInteger deltas = new AtomicInteger();
  final CompletableFuture<Ending> ending = new CompletableFuture<>();

  Exchange(ModelRequest request, Optional<String> refusal) {
    this.request = request;
    this.refusal = refusal;
  }

  /** What the client asked. */
  public ModelRequest request() {
    return request;
  }

  /** Why the prompt was refused with status 400, if it was. */
  public Optional<String> refusal() {
    return refusal;
  }

  /** The answer's text so far. */
  public synchronized String sentText() {
    return text.toString();
  }

  /** The reasoning so far. */
  public synchronized String sentReasoning() {
    return reasoning.toString();
  }

  /** How many text, reasoning and tool-call deltas have been sent. None follows the ending. */
  public int sentDeltas() {
    return deltas.get();
  }

  /** Completes when the script ends or, even during a pause or at a gate, the client closes. */
  public CompletableFuture<Ending> ending() {
    return ending.copy();
  }

  synchronized void recordDelta(String textDelta, String reasoningDelta) {
    text.append(textDelta);
    reasoning.append(reasoningDelta);
    deltas.incrementAndGet();
  }
}
