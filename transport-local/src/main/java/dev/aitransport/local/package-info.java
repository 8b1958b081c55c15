/** A loopback server that speaks Ably's protocol, for development and tests. */
@NullMarked
package dev.aitransport.local;

import org.jspecify.annotations.NullMarked;
