/** The message store behind the memory hub and the local server. Not public API. */
@NullMarked
package dev.aitransport.memory.internal;

import org.jspecify.annotations.NullMarked;
