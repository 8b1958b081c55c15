/** Sessions under an application's own control. */
@NullMarked
package dev.aitransport.examples.sessions;

import org.jspecify.annotations.NullMarked;
