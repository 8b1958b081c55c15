package dev.aitransport.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.tck.internal.CoreFactory;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs single properties of the kit, as an author's build would, on a codec or cores of choice. */
record Subject(ReferenceCodec codec, CoreFactory cores, Set<Capability> capabilities, String name) {
  private static final AtomicReference<Subject> CURRENT = new AtomicReference<>();

  static Subject of(ReferenceCodec codec) {
    return new Subject(codec, CoreFactory.REAL, new ReferenceTckTest().capabilities(), "reference");
  }

  static Subject of(CoreFactory cores) {
    return new Subject(
        new ReferenceCodec(), cores, new ReferenceTckTest().capabilities(), "reference");
  }

  static List<Method> properties() {
    return Arrays.stream(CodecTck.class.getMethods())
        .filter(method -> method.isAnnotationPresent(Rule.class))
        .toList();
  }

  /** Returns {@code passed}, the reason for a skip, or the message of a failure. */
  String run(String property) {
    Method method =
        properties().stream().filter(m -> m.getName().equals(property)).findAny().orElseThrow();
    List<String> outcomes = new ArrayList<>();
    CURRENT.set(this);
    LauncherFactory.create()
        .execute(
            LauncherDiscoveryRequestBuilder.request()
                .selectors(DiscoverySelectors.selectMethod(Tck.class, method))
                .filters(EngineFilter.includeEngines("jqwik"))
                .configurationParameter("jqwik.database", "")
                .build(),
            new TestExecutionListener() {
              @Override
              public void executionSkipped(TestIdentifier test, String reason) {
                outcomes.add(reason);
              }

              @Override
              public void executionFinished(TestIdentifier test, TestExecutionResult result) {
                if (test.isTest()) {
                  outcomes.add(result.getThrowable().map(Throwable::getMessage).orElse("passed"));
                }
              }
            });
    assertThat(outcomes).hasSize(1);
    return outcomes.get(0);
  }

  static final class Tck extends ReferenceTckTest {
    @Override
    public String name() {
      return CURRENT.get().name();
    }

    @Override
    public ReferenceCodec codec() {
      return CURRENT.get().codec();
    }

    @Override
    public Set<Capability> capabilities() {
      return CURRENT.get().capabilities();
    }

    @Override
    CoreFactory cores() {
      return CURRENT.get().cores();
    }
  }
}
