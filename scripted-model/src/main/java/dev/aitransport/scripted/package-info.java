/** A loopback stand-in for OpenAI's and Anthropic's streaming endpoints. */
@NullMarked
package dev.aitransport.scripted;

import org.jspecify.annotations.NullMarked;
