/** The starter's workings. Not public API. */
@NullMarked
package dev.aitransport.boot.internal;

import org.jspecify.annotations.NullMarked;
