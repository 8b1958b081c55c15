/** What a codec or a channel implements, and the cores that do the hard parts for every codec. */
@NullMarked
package dev.aitransport.spi;

import org.jspecify.annotations.NullMarked;
