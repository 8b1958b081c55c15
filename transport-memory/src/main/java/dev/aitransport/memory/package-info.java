/** Channels in memory with Ably's semantics, seeded faults and virtual time, for tests. */
@NullMarked
package dev.aitransport.memory;

import org.jspecify.annotations.NullMarked;
