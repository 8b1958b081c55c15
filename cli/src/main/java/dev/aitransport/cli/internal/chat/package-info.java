/** {@code ait chat}: a client session in a terminal or a pipe. */
@NullMarked
package dev.aitransport.cli.internal.chat;

import org.jspecify.annotations.NullMarked;
