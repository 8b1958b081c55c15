package dev.aitransport.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.local.ConnectionFaults;
import dev.aitransport.memory.internal.StoreCounters;
import dev.aitransport.memory.internal.WriteOutcome;
import dev.aitransport.memory.internal.WriteRequest;
import dev.aitransport.spi.TransportException;
import java.util.ArrayDeque;
import java.util.Deque;

/** The writes that arrive on one socket. Each is applied once and answered in order. */
final class SocketWrites {
  private final ServerState service;
  private final RealtimeSocket socket;
  private final Connections.Connection connection;
  private final boolean withResults;
  private final Deque<Answer> unsent = new ArrayDeque<>();

  SocketWrites(
      ServerState service,
      RealtimeSocket socket,
      Connections.Connection connection,
      boolean withResults) {
    this.service = service;
    this.socket = socket;
    this.connection = connection;
    this.withResults = withResults;
  }

  void accept(JsonNode frame, boolean holdsMessages) {
    long msgSerial = RequestFields.number(frame, "msgSerial", -1);
    if (msgSerial < 0) {
      throw ServerErrors.badRequest("The frame needs a msgSerial");
    }
    ConnectionFaults faults = service.connectionFaults();
    ServerState.Written earlier = connection.earlierAnswer(msgSerial);
    if (earlier != null && faults.unansweredRepeats()) {
      return;
    }
    ServerState.Written written =
        earlier == null
            ? apply(frame, holdsMessages)
            : ServerState.Written.atOnce(
                earlier.outcome(), earlier.withoutSerials() || faults.bareRepeats());
    WriteOutcome outcome = written.outcome();
    boolean withheld = !outcome.answered();
    if (withheld) {
      outcome =
          WriteOutcome.failed(
              new TransportException(
                  TransportException.TIMEOUT,
                  "The test fault NO_ANSWER struck; the outcome is unknown"));
    }
    ServerState.Written answer = ServerState.Written.atOnce(outcome, written.withoutSerials());
    connection.remember(msgSerial, answer);
    if (written.dropSocket()) {
      socket.drop();
      return;
    }
    unsent.add(new Answer(msgSerial, answer, withheld));
    if (!withheld) {
      service.after(written.delayNanos(), this::sendNext);
    }
  }

  void close() {
    unsent.clear();
  }

  private ServerState.Written apply(JsonNode frame, boolean holdsMessages) {
    try {
      if (!holdsMessages) {
        throw ServerErrors.badRequest("The local server has no presence, objects or annotations");
      }
      String channel = RequestFields.channelName(RequestFields.requiredText(frame, "channel"));
      WriteRequest write =
          service.reader.read(frame.path("messages"), channel, socket.identity(), connection.id);
      int limit = service.connectionFaults().rateLimit();
      if (limit > 0
          && !connection.limiter.tryAcquire(write.count(), limit, service.scheduler.nanoTime())) {
        StoreCounters counters = service.store().counters();
        counters.rateLimited.increment();
        counters.countRefusal(write);
        throw new TransportException(
            ServerErrors.CONNECTION_RATE_LIMIT,
            "A connection may send " + limit + " messages a second; send fewer");
      }
      return service.write(channel, write);
    } catch (TransportException refusal) {
      return ServerState.Written.atOnce(WriteOutcome.failed(refusal), false);
    }
  }

  /** The protocol cannot skip an answer, so a withheld one goes out when a later one is due. */
  private void sendNext() {
    for (Answer answer = unsent.poll();
        answer != null;
        answer = answer.withheld() ? unsent.poll() : null) {
      TransportException failure = answer.written().outcome().failure();
      ObjectNode frame = failure == null ? Frames.of(Frames.ACK) : Frames.of(Frames.NACK, failure);
      if (failure == null && withResults) {
        answer.written().putSerials(frame.putArray("res").addObject());
      }
      socket.send(frame.put("msgSerial", answer.msgSerial()).put("count", 1));
    }
  }

  private record Answer(long msgSerial, ServerState.Written written, boolean withheld) {}
}
