/** What the example agents share. */
@NullMarked
package dev.aitransport.examples;

import org.jspecify.annotations.NullMarked;
