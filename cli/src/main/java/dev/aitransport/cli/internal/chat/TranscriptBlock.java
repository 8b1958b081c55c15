package dev.aitransport.cli.internal.chat;

import dev.aitransport.cli.internal.Style;

/**
 * One labelled stretch of a conversation.
 *
 * @param key the same for as long as it is the same stretch
 * @param growing whether more text may follow
 */
record TranscriptBlock(String key, String label, Style style, String text, boolean growing) {}
