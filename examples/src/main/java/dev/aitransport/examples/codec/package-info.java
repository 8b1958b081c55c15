/** A third-party codec with a vocabulary of its own, written on the public API alone. */
@NullMarked
package dev.aitransport.examples.codec;

import org.jspecify.annotations.NullMarked;
