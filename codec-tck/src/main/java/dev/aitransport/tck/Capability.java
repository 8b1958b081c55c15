package dev.aitransport.tck;

/** Something that a codec may be able to carry, besides one stream of text at a time. */
public enum Capability {
  /** Replies hold reasoning. */
  REASONING,
  /** Replies hold tool calls. */
  TOOL_CALLS,
  /** Replies hold the results of tools that the agent ran, and go on in a further round. */
  TOOL_RESULTS,
  /** Replies hold whole items that are not streamed, such as files or sources. */
  ATTACHMENTS,
  /** Outputs name their part, so several parts of text or of reasoning can be open at once. */
  PARALLEL_TEXT,
  /** The arguments of several tool calls can stream at once. */
  PARALLEL_TOOL_CALLS,
  /**
   * Messages keep each part apart and in order. Without this, the kit joins all text and all
   * reasoning before it compares, and ignores the order between different kinds of part.
   */
  SEPARATE_PARTS
}
