/** The workings of the adapter kit. Not API: it may change in any release. */
@NullMarked
package dev.aitransport.vercel.tools.internal;

import org.jspecify.annotations.NullMarked;
