/** Not API: shared by this project's modules, and free to change in any release. */
@NullMarked
package dev.aitransport.spi.internal;

import org.jspecify.annotations.NullMarked;
