/** The workings of the kit. Not API: it may change in any release. */
@NullMarked
package dev.aitransport.kit.internal;

import org.jspecify.annotations.NullMarked;
