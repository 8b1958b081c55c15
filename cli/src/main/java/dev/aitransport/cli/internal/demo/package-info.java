/** {@code ait demo}: one conversation, three readers, and a check that they agree. */
@NullMarked
package dev.aitransport.cli.internal.demo;

import org.jspecify.annotations.NullMarked;
