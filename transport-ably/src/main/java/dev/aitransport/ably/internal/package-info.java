/** The ably-java binding's workings. Not public API. */
@NullMarked
package dev.aitransport.ably.internal;

import org.jspecify.annotations.NullMarked;
