/** The {@code ait} command line. */
@NullMarked
package dev.aitransport.cli;

import org.jspecify.annotations.NullMarked;
