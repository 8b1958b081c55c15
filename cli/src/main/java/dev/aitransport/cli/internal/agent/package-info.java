/**
 * {@code ait agent}: a model behind a framework's client, and the HTTP endpoint that invokes it.
 */
@NullMarked
package dev.aitransport.cli.internal.agent;

import org.jspecify.annotations.NullMarked;
