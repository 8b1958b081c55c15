package dev.aitransport.boot;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.ObservationView;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;

/** Records what the application's code finds on its thread, and which observations end. */
final class Witness implements ObservationHandler<Observation.Context> {
  /** Every registry gives the same current observation. */
  private static final ObservationRegistry ANY = ObservationRegistry.create();

  /** {@code trace} names the current observation and then each of its ancestors. */
  record Sighting(String place, String user, String tenant, List<String> trace) {}

  final List<Sighting> sightings = new CopyOnWriteArrayList<>();
  final List<Observation.Context> stopped = new CopyOnWriteArrayList<>();

  Sighting note(String place) {
    Authentication user = SecurityContextHolder.getContext().getAuthentication();
    Sighting sighting =
        new Sighting(
            place,
            user == null ? "nobody" : user.getName(),
            String.valueOf(MDC.get("tenant")),
            traceOf(ANY.getCurrentObservation()));
    sightings.add(sighting);
    return sighting;
  }

  static List<String> traceOf(@Nullable ObservationView innermost) {
    List<String> names = new ArrayList<>();
    for (ObservationView one = innermost;
        one != null;
        one = one.getContextView().getParentObservation()) {
      names.add(one.getContextView().getName());
    }
    return names;
  }

  List<Sighting> at(String place) {
    return sightings.stream().filter(one -> one.place().equals(place)).toList();
  }

  List<Observation.Context> stopped(String name) {
    return stopped.stream().filter(one -> name.equals(one.getName())).toList();
  }

  @Override
  public void onStop(Observation.Context context) {
    stopped.add(context);
  }

  @Override
  public boolean supportsContext(Observation.Context context) {
    return true;
  }
}
