/** An agent as a Spring Boot application. */
@NullMarked
package dev.aitransport.examples.boot;

import org.jspecify.annotations.NullMarked;
