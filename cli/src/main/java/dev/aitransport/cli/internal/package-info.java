/** The commands, and what they share. */
@NullMarked
package dev.aitransport.cli.internal;

import org.jspecify.annotations.NullMarked;
