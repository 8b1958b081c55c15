package dev.aitransport.session.internal.tree;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.LatestVersion;
import dev.aitransport.spi.internal.WireNames;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the writers of a run have said about themselves, read in serial order. */
public final class WriterState {
  private final Map<String, String> claims = new HashMap<>(0);
  private String since = "";
  private long sinceMillis;
  private long heartbeatMillis;
  private boolean guarded;
  private boolean parked;

  /** Takes a start, a resume or an adoption. */
  void tookOver(LatestVersion message) {
    since = message.serial();
    sinceMillis = message.changedAt();
    guarded = WireNames.TRUE.equals(message.header(WireNames.GUARDED));
    parked = false;
    readHeartbeat(message);
  }

  /** An agent of release 0.1.0 adopts a run without saying so. */
  void wrote() {
    parked = false;
  }

  void note(LatestVersion message) {
    readHeartbeat(message);
    switch (String.valueOf(message.header(WireNames.NOTE))) {
      case WireNames.ADOPTED -> tookOver(message);
      case WireNames.PARKED -> parked = true;
      case WireNames.STARTED -> {
        JsonNode keys = message.extras().transport().getJson(WireNames.CLAIMED);
        if (keys != null) {
          keys.forEach(key -> claims.putIfAbsent(key.asText(), message.serial()));
        }
      }
      default -> {}
    }
  }

  private void readHeartbeat(LatestVersion message) {
    String millis = message.header(WireNames.HEARTBEAT);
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
