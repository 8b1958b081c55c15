/** The local server's parts. They all run on its one thread. Not public API. */
@NullMarked
package dev.aitransport.local.internal;

import org.jspecify.annotations.NullMarked;
