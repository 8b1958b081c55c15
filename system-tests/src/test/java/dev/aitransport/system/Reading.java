package dev.aitransport.system;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.View;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.spi.Codec;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** All that a client can see of a conversation, in the form of the {@code shown.json} files. */
final class Reading {
  private Reading() {}

  /** Loads the conversation, and gives its runs, the branch that opens, and every branch. */
  static <M> ObjectNode of(ClientSession<?, M> session, Codec<?, ?, ?, M> codec) throws Exception {
    View<?, M> view = session.view();
    view.loadAll().get(1, TimeUnit.MINUTES);

    ObjectNode reading = JsonNodeFactory.instance.objectNode();
    ArrayNode runs = reading.putArray("runs");
    for (RunInfo run : session.runs()) {
      runs.addObject()
          .put("id", run.id())
          .put("status", run.status().name())
          .put("clientId", run.clientId());
    }
    ArrayNode opensOn = reading.putArray("opensOn");
    view.snapshot().forEach(message -> opensOn.add(message.id()));
    addBranches(view, 0, codec, reading.putArray("branches"));
    return reading;
  }

  /** Tries each alternative of each message from this position on, oldest first. */
  private static <M> void addBranches(
      View<?, M> view, int position, Codec<?, ?, ?, M> codec, ArrayNode branches) {
    List<ViewMessage<M>> path = view.snapshot();
    if (position >= path.size()) {
      ArrayNode branch = branches.addArray();
      for (ViewMessage<M> each : path) {
        branch
            .addObject()
            .put("id", each.id())
            .put("runId", each.runId())
            .put("clientId", each.clientId())
            .put("branch", each.branch())
            .put("branchCount", each.branchCount())
            .set("message", codec.toJson(each.message()));
      }
      return;
    }
    ViewMessage<M> here = path.get(position);
    // A run's later messages repeat the choice that its first one offers.
    boolean sameRun =
        position > 0 && here.runId() != null && here.runId().equals(path.get(position - 1).runId());
    if (sameRun || here.branchCount() == 1) {
      addBranches(view, position + 1, codec, branches);
      return;
    }
    for (int choice = 0; choice < here.branchCount(); choice++) {
      view.select(view.snapshot().get(position).id(), choice);
      addBranches(view, position + 1, codec, branches);
    }
  }
}
