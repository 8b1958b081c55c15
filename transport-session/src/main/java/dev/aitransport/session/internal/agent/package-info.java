/** Not API: opening, writing and cancelling runs. */
@NullMarked
package dev.aitransport.session.internal.agent;

import org.jspecify.annotations.NullMarked;
