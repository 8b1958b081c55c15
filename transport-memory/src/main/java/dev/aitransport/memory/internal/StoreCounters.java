package dev.aitransport.memory.internal;

import java.util.concurrent.atomic.LongAdder;

/** Totals over all channels of a store. */
public final class StoreCounters {
  public final LongAdder attachments = new LongAdder();
  public final LongAdder publishes = new LongAdder();
  public final LongAdder appends = new LongAdder();
  public final LongAdder updates = new LongAdder();
  public final LongAdder bytes = new LongAdder();
  public final LongAdder refusedAppends = new LongAdder();
  public final LongAdder rateLimited = new LongAdder();

  public void countRefusal(WriteRequest write) {
    if (write.isAppend()) {
      refusedAppends.increment();
    }
  }
}
