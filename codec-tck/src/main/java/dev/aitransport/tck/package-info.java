/** The rules of a codec as properties. Extend {@link dev.aitransport.tck.CodecTck} to run them. */
@NullMarked
package dev.aitransport.tck;

import org.jspecify.annotations.NullMarked;
