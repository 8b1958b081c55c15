package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.scripted.ModelRequest.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Gives ids to the calls of a protocol that has none, and finds the call that a result answers. */
final class CallPairing {
  private final List<Call> unanswered = new ArrayList<>();
  private int count;

  /** Results answer only the latest assistant message. */
  void beginAssistantMessage() {
    unanswered.clear();
  }

  Call call(String name, JsonNode arguments) {
    String json = arguments.isMissingNode() || arguments.isNull() ? "{}" : arguments.toString();
    Call call = new Call("call_" + ++count, name, json);
    unanswered.add(call);
    return call;
  }

  /** The id of the first unanswered call with this name, or with any if the name is empty. */
  String answer(String name) {
    Optional<Call> answered =
        unanswered.stream().filter(call -> name.isEmpty() || call.name().equals(name)).findFirst();
    answered.ifPresent(unanswered::remove);
    return answered.map(Call::id).orElse("");
  }
}
