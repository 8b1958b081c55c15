/** Not public API. */
@NullMarked
package dev.aitransport.vercel.internal;

import org.jspecify.annotations.NullMarked;
