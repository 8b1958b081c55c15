package dev.aitransport.session.internal.tree;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.StoredMessage;
import dev.aitransport.spi.internal.Wire;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the writers of a run have said about themselves, read in serial order. */
public final class WriterFacts {
  private final Map<String, String> claims = new HashMap<>(0);
  private String since = "";
  private long sinceMillis;
  private long heartbeatMillis;
  private boolean guarded;
  private boolean parked;

  /** Takes a start, a resume or an adoption. */
  void tookOver(StoredMessage message) {
    since = message.serial();
    sinceMillis = message.changedAt();
    guarded = Wire.TRUE.equals(message.header(Wire.GUARDED));
    parked = false;
    readHeartbeat(message);
  }

  /** An agent of release 0.1.0 adopts a run without saying so. */
  void wrote() {
    parked = false;
  }

  void note(StoredMessage message) {
    readHeartbeat(message);
    switch (String.valueOf(message.header(Wire.NOTE))) {
      case Wire.ADOPTED -> tookOver(message);
      case Wire.PARKED -> parked = true;
      case Wire.STARTED -> {
        JsonNode keys = message.extras().transport().getJson(Wire.CLAIMED);
        if (keys != null) {
          keys.forEach(key -> claims.putIfAbsent(key.asText(), message.serial()));
        }
      }
      default -> {}
    }
  }

  private void readHeartbeat(StoredMessage message) {
    String millis = message.header(Wire.HEARTBEAT);
    if (millis != null && millis.matches("[0-9]{1,9}")) {
      heartbeatMillis = Long.parseLong(millis);
    }
  }

  /** Returns the serial with which the present writer took the run. */
  public String since() {
    return since;
  }

  /** Returns when the present writer took the run, by the channel's clock. */
  public long sinceMillis() {
    return sinceMillis;
  }

  /** Returns 0 if the writer promised no signs of life, as JavaScript agents and 0.1.0 do not. */
  public long heartbeatMillis() {
    return heartbeatMillis;
  }

  public boolean hasCancelRule() {
    return guarded;
  }

  public boolean isParked() {
    return parked;
  }

  /** Returns the serial of the first claim of a piece of work, if there is one. */
  public @Nullable String claimOf(String key) {
    return claims.get(key);
  }
}
