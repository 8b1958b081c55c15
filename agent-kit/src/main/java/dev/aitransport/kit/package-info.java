/**
 * What agents of every framework share. Applications use {@link dev.aitransport.kit.TurnContext},
 * {@link dev.aitransport.kit.ToolCallContext} and {@link dev.aitransport.kit.PromptWindow}. The
 * rest is for adapters, which convert a framework's types and get a codec and a {@link
 * dev.aitransport.kit.ToolLoop}.
 */
@NullMarked
package dev.aitransport.kit;

import org.jspecify.annotations.NullMarked;
