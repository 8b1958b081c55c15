/** A channel's messages as a file: {@code ait tail} writes it and {@code ait replay} reads it. */
@NullMarked
package dev.aitransport.cli.internal.recording;

import org.jspecify.annotations.NullMarked;
