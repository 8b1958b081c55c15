package dev.aitransport.kit.internal;

import dev.aitransport.spi.internal.Require;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Checks the names of an agent's tools. */
public final class ToolNames {
  private ToolNames() {}

  public static void requireDistinct(List<String> agentTools, List<String> clientTools) {
    Set<String> names = new HashSet<>();
    Stream.concat(agentTools.stream(), clientTools.stream())
        .forEach(name -> Require.that(names.add(name), "Two tools are named '" + name + "'"));
  }
}
