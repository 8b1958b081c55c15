/** Spring AI's responses and messages on the Vercel wire, and an agent that streams them. */
@NullMarked
package dev.aitransport.springai;

import org.jspecify.annotations.NullMarked;
