package dev.aitransport.cli.internal;

import dev.aitransport.memory.Fault;
import java.util.Locale;
import java.util.function.Consumer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.ISetter;
import picocli.CommandLine.Model.OptionSpec;

/** Gives {@code ait serve} an option for each fault that strikes with a probability. */
final class FaultOptions {
  private FaultOptions() {}

  static CommandSpec addTo(ServeCommand serve) {
    CommandSpec spec = CommandSpec.forAnnotatedObject(serve);
    for (Fault fault : Fault.values()) {
      String name = "--" + fault.name().toLowerCase(Locale.ROOT).replace('_', '-');
      spec.addOption(
          option(name, describe(fault), chance -> serve.probabilities.put(fault, chance)));
    }
    return spec.addOption(
        option(
            "--drop-after-apply",
            "The socket closes between a write and its answer.",
            chance -> serve.dropAfterApply = chance));
  }

  private static OptionSpec option(String name, String description, Consumer<Double> target) {
    return OptionSpec.builder(name)
        .description(description)
        .paramLabel("P")
        .type(Double.class)
        .arity("0..1")
        .fallbackValue("1")
        .converters(NumericOptions::probability)
        .setter(
            new ISetter() {
              @Override
              public <T> T set(T value) {
                if (value instanceof Double chance) {
                  target.accept(chance);
                }
                return value;
              }
            })
        .build();
  }

  private static String describe(Fault fault) {
    return switch (fault) {
      case REFUSE_APPEND -> "An append is refused (42910).";
      case REFUSE_WRITE -> "A publish or update is refused (42910).";
      case SERVER_ERROR -> "A write fails (50300) and is not applied.";
      case FAIL_AFTER_APPLY -> "A write is applied, but fails (50000).";
      case NO_ANSWER -> "A write is never answered; half are applied.";
      case REPEAT_APPEND -> "An append is applied twice.";
      case APPEND_AS_UPDATE -> "An append is delivered as the whole message.";
      case MERGE_APPENDS -> "Appends are delivered late and joined.";
      case REPEAT_DELIVERY -> "A message is delivered twice.";
      case LOSE_CONTINUITY -> "A reader misses messages, and is then told.";
      case FAIL_HISTORY -> "A page of history fails (50300).";
      case APPENDS_DISABLED -> "Appends and updates are not enabled (93002).";
      case NO_CHANGE_DEDUPLICATION -> "A resent append or update is applied again.";
    };
  }
}
