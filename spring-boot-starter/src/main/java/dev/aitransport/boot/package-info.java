/** Spring Boot auto-configuration: an agent, its endpoints, metrics and health. */
@NullMarked
package dev.aitransport.boot;

import org.jspecify.annotations.NullMarked;
