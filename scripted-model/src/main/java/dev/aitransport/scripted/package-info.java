/** A loopback stand-in for the streaming endpoints of model providers. */
@NullMarked
package dev.aitransport.scripted;

import org.jspecify.annotations.NullMarked;
