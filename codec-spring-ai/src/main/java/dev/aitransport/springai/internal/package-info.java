/** Not part of the public API. */
@NullMarked
package dev.aitransport.springai.internal;

import org.jspecify.annotations.NullMarked;
