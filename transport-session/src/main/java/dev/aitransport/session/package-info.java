/**
 * The two ends of a conversation: {@link Agent} and {@link AgentSession}, and {@link
 * ClientSession}.
 */
@NullMarked
package dev.aitransport.session;

import org.jspecify.annotations.NullMarked;
