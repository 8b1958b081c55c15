package dev.aitransport.benchmarks;

import java.util.Collection;
import java.util.List;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** The results of one benchmark method, for every combination of its parameters. */
record Jmh(Collection<RunResult> results) {
  static Jmh run(Class<?> type, String method) throws RunnerException {
    return new Jmh(
        new Runner(
                new OptionsBuilder()
                    .include(type.getSimpleName() + "\\." + method + "$")
                    .forks(1)
                    .jvmArgs("-Xms2g", "-Xmx2g", "-XX:+AlwaysPreTouch")
                    .warmupIterations(6)
                    .warmupTime(TimeValue.seconds(1))
                    .measurementIterations(5)
                    .measurementTime(TimeValue.seconds(1))
                    .shouldFailOnError(true)
                    .output("benchmarks/target/jmh-" + method + ".log")
                    .build())
            .run());
  }

  /** Returns the median iteration, in nanoseconds, of the run that has these parameter values. */
  double nanos(String... values) {
    return results.stream()
        .filter(
            result ->
                result.getParams().getParamsKeys().stream()
                    .map(result.getParams()::getParam)
                    .toList()
                    .containsAll(List.of(values)))
        .findFirst()
        .orElseThrow()
        .getPrimaryResult()
        .getStatistics()
        .getPercentile(50);
  }
}
