package dev.aitransport.session.internal.agent;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.SessionSettings;
import dev.aitransport.session.internal.SilenceRules;
import dev.aitransport.session.internal.tree.NodeState;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.WireNames;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The transport headers of one invocation of a run.
 *
 * @param identity on every message
 * @param trigger on the run's lifecycle messages and its outputs
 * @param lineage on its outputs
 */
record RunHeaders(Headers identity, Headers trigger, Headers lineage) {
  static RunHeaders of(
      String runId,
      String invocationId,
      @Nullable String clientId,
      @Nullable String triggerId,
      Headers lineage) {
    Headers identity =
        Headers.EMPTY
            .with(WireNames.RUN_ID, runId)
            .with(WireNames.RUN_CLIENT_ID, clientId == null ? "" : clientId)
            .with(WireNames.INVOCATION_ID, invocationId)
            .with(WireNames.INPUT_CLIENT_ID, clientId);
    return new RunHeaders(
        identity, Headers.EMPTY.with(WireNames.INPUT_MESSAGE_ID, triggerId), lineage);
  }

  String runId() {
    return identity.getOrDefault(WireNames.RUN_ID, "");
  }

  String invocationId() {
    return identity.getOrDefault(WireNames.INVOCATION_ID, "");
  }

  @Nullable String clientId() {
    return identity.get(WireNames.INPUT_CLIENT_ID);
  }

  String stepId(int number) {
    return invocationId() + "-step-" + number;
  }

  /** Returns what other agents must know of a writer to end its run for it. */
  static Headers ofWriter(SessionSettings settings) {
    return Headers.EMPTY
        .with(WireNames.HEARTBEAT, Long.toString(SilenceRules.heartbeat(settings).toMillis()))
        .with(WireNames.GUARDED, settings.onCancel() == null ? null : WireNames.TRUE);
  }

  OutgoingMessage start(@Nullable String parentId, Headers writer) {
    return lifecycle(WireNames.RUN_START, lineage.with(WireNames.PARENT, parentId).merge(writer));
  }

  OutgoingMessage resume(String suspendSerial, SessionSettings settings) {
    return lifecycle(
        WireNames.RUN_RESUME, ofWriter(settings).with(WireNames.RESUMES, suspendSerial));
  }

  OutgoingMessage note(String note, Headers more, SessionSettings settings) {
    return message(
        WireNames.RUN_NOTE,
        ofWriter(settings).merge(more).with(WireNames.RUN_ID, runId()).with(WireNames.NOTE, note));
  }

  OutgoingMessage endForCancel(String cancelSerial) {
    return lifecycle(
        WireNames.RUN_END,
        Headers.EMPTY
            .with(WireNames.RUN_REASON, WireNames.CANCELLED)
            .with(WireNames.STOPPED_AT, cancelSerial));
  }

  OutgoingMessage suspend() {
    return lifecycle(WireNames.RUN_SUSPEND, Headers.EMPTY);
  }

  OutgoingMessage end(RunStatus status, @Nullable TransportException error) {
    Headers reason =
        Headers.EMPTY.with(WireNames.RUN_REASON, status.name().toLowerCase(Locale.ROOT));
    return lifecycle(
        WireNames.RUN_END,
        error == null
            ? reason
            : reason
                .with(WireNames.ERROR_CODE, Integer.toString(error.code()))
                .with(WireNames.ERROR_MESSAGE, error.getMessage()));
  }

  OutgoingMessage stepStart(String stepId) {
    return message(WireNames.STEP_START, step(stepId, null));
  }

  OutgoingMessage stepEnd(NodeState.Attempt step, RunStatus status) {
    String reason =
        status == RunStatus.ERROR
            ? WireNames.FAILED
            : status == RunStatus.CANCELLED ? WireNames.CANCELLED : WireNames.COMPLETE;
    return message(
        WireNames.STEP_END,
        step(step.stepId(), step.startSerial()).with(WireNames.STEP_REASON, reason));
  }

  /** Returns the routing for a new assistant message. */
  Headers output(NodeState.Attempt step, List<String> answeredSteering) {
    return step(step.stepId(), step.startSerial())
        .merge(trigger)
        .merge(lineage)
        .with(WireNames.ROLE, WireNames.ASSISTANT)
        .with(WireNames.MESSAGE_ID, UUID.randomUUID().toString())
        .withJson(
            WireNames.STEER_IDS,
            answeredSteering.isEmpty() ? null : Json.MAPPER.valueToTree(answeredSteering));
  }

  private Headers step(String stepId, @Nullable String startSerial) {
    return identity
        .with(WireNames.STEP_ID, stepId)
        .with(WireNames.STEP_START_SERIAL, startSerial)
        .with(WireNames.STEP_CLIENT_ID, identity.getOrDefault(WireNames.INPUT_CLIENT_ID, ""));
  }

  private OutgoingMessage lifecycle(String name, Headers more) {
    return message(name, identity.merge(trigger).merge(more));
  }

  private static OutgoingMessage message(String name, Headers transport) {
    return new OutgoingMessage(
        name, MissingNode.getInstance(), Extras.of(transport, Headers.EMPTY));
  }
}
