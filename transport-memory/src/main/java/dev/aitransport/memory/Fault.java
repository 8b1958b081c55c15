package dev.aitransport.memory;

/** One thing that can go wrong on a channel. {@link Faults} gives each a probability. */
public enum Fault {
  /** An append is refused with 42910 and not applied. */
  REFUSE_APPEND,
  /** A publish or update is refused with 42910 and not applied. */
  REFUSE_WRITE,
  /** A write fails with 50300 and is not applied. */
  SERVER_ERROR,
  /** A write is applied, but fails with 50000. */
  FAIL_AFTER_APPLY,
  /** A write is never answered. Half of these writes are applied. */
  NO_ANSWER,
  /** An append is applied twice, whatever its id, and reported as successful. */
  REPEAT_APPEND,
  /** A reader gets an append as an update with the whole text. */
  APPEND_AS_UPDATE,
  /** A reader gets an append 40 ms late, joined with the appends that directly follow it. */
  MERGE_APPENDS,
  /** A reader gets a delivery twice. */
  REPEAT_DELIVERY,
  /** A reader misses a delivery and all others for up to a second, and is then told of the gap. */
  LOSE_CONTINUITY,
  /** Fetching a page of history fails with 50300. */
  FAIL_HISTORY,
  /** An append, update or delete fails with 93002, as when the namespace rule is off. */
  APPENDS_DISABLED,
  /** An append or update is applied although its id has been seen before. */
  NO_CHANGE_DEDUPLICATION
}
