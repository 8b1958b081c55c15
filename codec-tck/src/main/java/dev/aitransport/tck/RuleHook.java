package dev.aitransport.tck;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.spi.internal.Require;
import dev.aitransport.tck.internal.ContentRules;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import net.jqwik.api.AfterFailureMode;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.FixedSeedMode;
import net.jqwik.api.GenerationMode;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.LifecycleContext;
import net.jqwik.api.lifecycle.PropertyAttributes;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;
import net.jqwik.api.lifecycle.SkipExecutionHook;
import org.jspecify.annotations.Nullable;

/** Seeds each rule's property, skips it if it does not apply, and names it in a failure. */
final class RuleHook implements AroundPropertyHook, SkipExecutionHook {
  static final String TRIES = "aitransport.tck.tries";
  static final String SEED = "aitransport.tck.seed";

  private static final String DEFAULT_TRIES = "100";
  private static final String DEFAULT_SEED = "1";

  @Override
  public SkipResult shouldBeSkipped(LifecycleContext context) {
    Optional<Rule> rule = context.findAnnotation(Rule.class);
    if (rule.isPresent()
        && context instanceof PropertyLifecycleContext property
        && property.testInstance() instanceof CodecFixture<?, ?, ?> fixture) {
      String lack = lack(fixture, rule.get().needs());
      if (lack != null) {
        return SkipResult.skip("Rule " + rule.get().value() + " is skipped in part: " + lack);
      }
    }
    return SkipResult.doNotSkip();
  }

  @Override
  public PropertyExecutionResult aroundProperty(
      PropertyLifecycleContext context, PropertyExecutor property) {
    Optional<Rule> rule = context.findAnnotation(Rule.class);
    if (rule.isEmpty()) {
      return property.execute();
    }
    String seed = seed();
    PropertyAttributes attributes = context.attributes();
    attributes.setSeed(seed);
    attributes.setWhenFixedSeed(FixedSeedMode.ALLOW);
    attributes.setAfterFailure(AfterFailureMode.RANDOM_SEED);
    attributes.setGeneration(GenerationMode.RANDOMIZED);
    attributes.setEdgeCases(EdgeCasesMode.NONE);
    attributes.setTries(context.targetMethod().getParameterCount() == 0 ? 1 : tries());

    PropertyExecutionResult result = property.execute();
    if (result.status() != PropertyExecutionResult.Status.FAILED) {
      return result;
    }
    Throwable failure = result.throwable().orElseThrow();
    return result.mapToFailed(
        new AssertionError(
            "Codec rule %d is broken (%s); repeat with -D%s=%s -D%s=%d\n%s"
                .formatted(
                    rule.get().value(),
                    context.targetMethod().getName(),
                    SEED,
                    seed,
                    TRIES,
                    tries(),
                    failure.getMessage()),
            Objects.requireNonNullElse(failure.getCause(), failure)));
  }

  private static @Nullable String lack(CodecFixture<?, ?, ?> fixture, Rule.Need need) {
    Set<Capability> has = fixture.capabilities();
    boolean calls = has.contains(Capability.TOOL_CALLS);
    return switch (need) {
      case NOTHING -> null;
      case WHOLE_REPLIES ->
          ContentRules.createsReplies(fixture) ? null : "the codec has no createReply";
      case SEVERAL_STREAMS ->
          calls || has.contains(Capability.REASONING) || has.contains(Capability.PARALLEL_TEXT)
              ? null
              : "the codec streams one part at a time";
      case CLIENT_TOOLS ->
          calls
                  && fixture
                      .codec()
                      .createToolResult("call", JsonNodeFactory.instance.objectNode())
                      .isPresent()
              ? null
              : "the codec has no tools that run on the client";
      case APPROVALS ->
          calls && fixture.codec().createApproval("call", true, null).isPresent()
              ? null
              : "the codec has no approvals";
    };
  }

  private static int tries() {
    String tries = System.getProperty(TRIES, DEFAULT_TRIES);
    Require.that(
        tries.matches("[1-9]\\d{0,8}"), TRIES + " must be a positive number, but is " + tries);
    return Integer.parseInt(tries);
  }

  private static String seed() {
    String seed = System.getProperty(SEED, DEFAULT_SEED);
    if (seed.equals("random")) {
      return Integer.toString(ThreadLocalRandom.current().nextInt(1, Integer.MAX_VALUE));
    }
    // To jqwik, zero means no seed.
    Require.that(
        seed.matches("-?[1-9]\\d{0,17}"),
        SEED + " must be 'random' or a number other than 0, but is " + seed);
    return seed;
  }
}
