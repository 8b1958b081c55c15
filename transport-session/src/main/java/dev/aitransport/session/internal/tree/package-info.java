/**
 * Not API: the conversation tree. Nothing here is thread-safe; the conversation's lock guards it.
 */
@NullMarked
package dev.aitransport.session.internal.tree;

import org.jspecify.annotations.NullMarked;
