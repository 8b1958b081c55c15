/** Not API: views, sends and run followers. */
@NullMarked
package dev.aitransport.session.internal.client;

import org.jspecify.annotations.NullMarked;
