/** Not API: the machinery behind the rules, free to change in any release. */
@NullMarked
package dev.aitransport.tck.internal;

import org.jspecify.annotations.NullMarked;
