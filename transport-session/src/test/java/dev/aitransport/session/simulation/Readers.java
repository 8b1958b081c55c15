package dev.aitransport.session.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.ClientSession;
import dev.aitransport.session.View;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Compares what readers hold. */
public final class Readers {
  private Readers() {}

  /** Checks that all have the first one's branches and runs, and returns its messages. */
  public static List<UIMessage> agreedBy(List<ClientSession<UIChunk, UIMessage>> readers) {
    List<List<ViewMessage<UIMessage>>> tree = everyBranch(readers.get(0));
    for (ClientSession<UIChunk, UIMessage> reader : readers.subList(1, readers.size())) {
      assertThat(everyBranch(reader)).as("the tree").isEqualTo(tree);
      assertThat(statuses(reader)).as("the runs").isEqualTo(statuses(readers.get(0)));
    }
    return tree.stream().flatMap(List::stream).map(ViewMessage::message).distinct().toList();
  }

  private static List<String> statuses(ClientSession<UIChunk, UIMessage> client) {
    return client.runs().stream()
        .map(run -> run.id() + run.status() + run.clientId() + run.lastActivity())
        .toList();
  }

  /** Returns snapshots that together show every alternative of every message. */
  private static List<List<ViewMessage<UIMessage>>> everyBranch(
      ClientSession<UIChunk, UIMessage> client) {
    List<List<ViewMessage<UIMessage>>> snapshots = new ArrayList<>();
    try (View<UIChunk, UIMessage> view = client.createView()) {
      explore(view, new HashSet<>(), snapshots);
    }
    return snapshots;
  }

  private static void explore(
      View<UIChunk, UIMessage> view,
      Set<String> visited,
      List<List<ViewMessage<UIMessage>>> snapshots) {
    List<ViewMessage<UIMessage>> snapshot = view.snapshot();
    snapshots.add(snapshot);
    List<ViewMessage<UIMessage>> unvisited =
        snapshot.stream()
            .filter(shown -> visited.add(shown.id()) && shown.branchCount() > 1)
            .toList();
    for (ViewMessage<UIMessage> shown : unvisited) {
      for (int branch = 0;
          branch < shown.branchCount() && view.snapshot().equals(snapshot);
          branch++) {
        view.select(shown.id(), branch);
        Optional<ViewMessage<UIMessage>> other =
            view.snapshot().stream()
                .filter(
                    candidate ->
                        !snapshot.contains(candidate)
                            && candidate.branchCount() == shown.branchCount())
                .findFirst();
        if (other.isPresent() && visited.add(other.get().id())) {
          explore(view, visited, snapshots);
        }
        other
            .filter(candidate -> view.snapshot().contains(candidate))
            .ifPresent(candidate -> view.select(candidate.id(), shown.branch()));
      }
    }
  }
}
