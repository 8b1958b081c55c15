/** An adapter on the kit's public API, for OpenAI's own client and no framework. */
@NullMarked
package dev.aitransport.examples.openai;

import org.jspecify.annotations.NullMarked;
