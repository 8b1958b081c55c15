/** Measurements. None is a test: {@code benchmarks/run} prints them beside their targets. */
@NullMarked
package dev.aitransport.benchmarks;

import org.jspecify.annotations.NullMarked;
