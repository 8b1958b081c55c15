package dev.aitransport.cli.internal.chat;

import dev.aitransport.cli.internal.Style;
import java.io.IOException;

/**
 * Where a chat is read and typed. One thread may wait in {@link #readLine} while another writes.
 */
interface Screen extends AutoCloseable {
  /** What {@link #readLine} gives for Ctrl-C on an empty line. */
  String INTERRUPT = "\003";

  /** What {@link #readLine} gives at the end of the input. */
  String END = "/quit";

  /** Returns whether a person types, rather than a program that wrote its lines in advance. */
  boolean isInteractive();

  String readLine() throws IOException;

  /** Adds to the conversation. The text must already be safe for a terminal. */
  void write(Style style, String text);

  /** Ends the current line, if it has anything on it. */
  void endLine();

  /** Shows one line that is no part of the conversation. */
  void note(String text);

  /** Returns whether nobody reads the output any more. */
  boolean isGone();

  @Override
  void close() throws IOException;
}
