/** Not API: what both kinds of session need to keep a conversation in step with its channel. */
@NullMarked
package dev.aitransport.session.internal;

import org.jspecify.annotations.NullMarked;
