package dev.aitransport.session.internal.agent;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.internal.Settings;
import dev.aitransport.session.internal.Silence;
import dev.aitransport.session.internal.tree.Facts;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.OutgoingMessage;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.spi.internal.Wire;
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
            .with(Wire.RUN_ID, runId)
            .with(Wire.RUN_CLIENT_ID, clientId == null ? "" : clientId)
            .with(Wire.INVOCATION_ID, invocationId)
            .with(Wire.INPUT_CLIENT_ID, clientId);
    return new RunHeaders(identity, Headers.EMPTY.with(Wire.INPUT_MESSAGE_ID, triggerId), lineage);
  }

  String runId() {
    return identity.getOrDefault(Wire.RUN_ID, "");
  }

  String invocationId() {
    return identity.getOrDefault(Wire.INVOCATION_ID, "");
  }

  @Nullable String clientId() {
    return identity.get(Wire.INPUT_CLIENT_ID);
  }

  String stepId(int number) {
    return invocationId() + "-step-" + number;
  }

  /** Returns what other agents must know of a writer to end its run for it. */
  static Headers ofWriter(Settings settings) {
    return Headers.EMPTY
        .with(Wire.HEARTBEAT, Long.toString(Silence.heartbeat(settings).toMillis()))
        .with(Wire.GUARDED, settings.onCancel() == null ? null : Wire.TRUE);
  }

  OutgoingMessage start(@Nullable String parentId, Headers writer) {
    return lifecycle(Wire.RUN_START, lineage.with(Wire.PARENT, parentId).merge(writer));
  }

  OutgoingMessage resume(String suspendSerial, Settings settings) {
    return lifecycle(Wire.RUN_RESUME, ofWriter(settings).with(Wire.RESUMES, suspendSerial));
  }

  OutgoingMessage note(String note, Headers more, Settings settings) {
    return message(
        Wire.RUN_NOTE,
        ofWriter(settings).merge(more).with(Wire.RUN_ID, runId()).with(Wire.NOTE, note));
  }

  OutgoingMessage endForCancel(String cancelSerial) {
    return lifecycle(
        Wire.RUN_END,
        Headers.EMPTY.with(Wire.RUN_REASON, Wire.CANCELLED).with(Wire.STOPPED_AT, cancelSerial));
  }

  OutgoingMessage suspend() {
    return lifecycle(Wire.RUN_SUSPEND, Headers.EMPTY);
  }

  OutgoingMessage end(RunStatus status, @Nullable TransportException error) {
    Headers reason = Headers.EMPTY.with(Wire.RUN_REASON, status.name().toLowerCase(Locale.ROOT));
    return lifecycle(
        Wire.RUN_END,
        error == null
            ? reason
            : reason
                .with(Wire.ERROR_CODE, Integer.toString(error.code()))
                .with(Wire.ERROR_MESSAGE, error.getMessage()));
  }

  OutgoingMessage stepStart(String stepId) {
    return message(Wire.STEP_START, step(stepId, null));
  }

  OutgoingMessage stepEnd(Facts.Attempt step, RunStatus status) {
    String reason =
        status == RunStatus.ERROR
            ? Wire.FAILED
            : status == RunStatus.CANCELLED ? Wire.CANCELLED : Wire.COMPLETE;
    return message(
        Wire.STEP_END, step(step.stepId(), step.startSerial()).with(Wire.STEP_REASON, reason));
  }

  /** Returns the routing for a new assistant message. */
  Headers output(Facts.Attempt step, List<String> answeredSteering) {
    return step(step.stepId(), step.startSerial())
        .merge(trigger)
        .merge(lineage)
        .with(Wire.ROLE, Wire.ASSISTANT)
        .with(Wire.MESSAGE_ID, UUID.randomUUID().toString())
        .withJson(
            Wire.STEER_IDS,
            answeredSteering.isEmpty() ? null : Json.MAPPER.valueToTree(answeredSteering));
  }

  private Headers step(String stepId, @Nullable String startSerial) {
    return identity
        .with(Wire.STEP_ID, stepId)
        .with(Wire.STEP_START_SERIAL, startSerial)
        .with(Wire.STEP_CLIENT_ID, identity.getOrDefault(Wire.INPUT_CLIENT_ID, ""));
  }

  private OutgoingMessage lifecycle(String name, Headers more) {
    return message(name, identity.merge(trigger).merge(more));
  }

  private static OutgoingMessage message(String name, Headers transport) {
    return new OutgoingMessage(
        name, MissingNode.getInstance(), Extras.of(transport, Headers.EMPTY));
  }
}
