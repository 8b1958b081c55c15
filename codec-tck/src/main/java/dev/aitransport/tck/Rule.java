package dev.aitransport.tck;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Ties a property to its numbered rule. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@interface Rule {
  int value();

  Need needs() default Need.NOTHING;

  /** What a codec must be able to do for a property to apply. */
  enum Need {
    NOTHING,
    WHOLE_REPLIES,
    SEVERAL_STREAMS,
    CLIENT_TOOLS,
    APPROVALS
  }
}
