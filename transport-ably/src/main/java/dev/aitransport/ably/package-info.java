/** Channels on Ably's service or a local server, through ably-java, and tokens for browsers. */
@NullMarked
package dev.aitransport.ably;

import org.jspecify.annotations.NullMarked;
