/** Lets the JavaScript tests operate the Java codec, client and agent. */
@NullMarked
package dev.aitransport.interop;

import org.jspecify.annotations.NullMarked;
