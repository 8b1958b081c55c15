/**
 * What the framework adapters share; not API. An adapter supplies an {@link
 * dev.aitransport.vercel.tools.internal.EventMapper} and a {@link
 * dev.aitransport.vercel.tools.internal.MessageMapper}, and gets a codec and the tool loop.
 */
@NullMarked
package dev.aitransport.vercel.tools.internal;

import org.jspecify.annotations.NullMarked;
