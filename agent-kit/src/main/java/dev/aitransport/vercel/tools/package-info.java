/** The classes that an adapter's codec and agent builder extend. */
@NullMarked
package dev.aitransport.vercel.tools;

import org.jspecify.annotations.NullMarked;
