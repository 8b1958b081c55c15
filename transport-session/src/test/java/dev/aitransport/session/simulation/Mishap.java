package dev.aitransport.session.simulation;

/** What a connection can do to a write without its writer being told. */
public enum Mishap {
  /** After a token renewal, the write is dropped as a repeat and gets an earlier one's answer. */
  RENEWAL,
  /** The write is applied, and never answered. */
  LOST_ACKNOWLEDGEMENT,
  /** The write is sent again on a new connection, and answered once. */
  FAILED_RESUME
}
