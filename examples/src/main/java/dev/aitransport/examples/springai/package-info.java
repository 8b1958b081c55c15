/** An agent on Spring AI. */
@NullMarked
package dev.aitransport.examples.springai;

import org.jspecify.annotations.NullMarked;
