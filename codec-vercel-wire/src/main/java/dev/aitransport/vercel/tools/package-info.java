/**
 * What every framework adapter shares. An adapter supplies an {@link
 * dev.aitransport.vercel.tools.EventMapper} and a {@link
 * dev.aitransport.vercel.tools.MessageMapper}, and gets a codec and the tool loop. Applications use
 * the adapters, not this package.
 */
@NullMarked
package dev.aitransport.vercel.tools;

import org.jspecify.annotations.NullMarked;
