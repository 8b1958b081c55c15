package dev.aitransport.tck;

import java.util.List;

/**
 * One moment of a reply, for a fixture to put in the codec's own outputs. A reply runs:
 *
 * <pre>START parts (ROUND_END TOOL_RESULT+ ROUND_START parts)* APPROVAL_REQUEST? FINISH</pre>
 *
 * <p>A cancelled reply stops after any step. A round is one answer of the model.
 */
public interface Step {
  /** What happens. Steps that need a {@link Capability} come only if the codec has it. */
  enum Type {
    /** The reply and its first round begin. */
    START,
    /** A part of text opens. */
    TEXT_START,
    /** More text; never empty, but it may be white space or half a surrogate pair. */
    TEXT_DELTA,
    /** A part of text is whole. */
    TEXT_END,
    /** A part of reasoning opens. */
    REASONING_START,
    /** More reasoning. */
    REASONING_DELTA,
    /** A part of reasoning is whole. */
    REASONING_END,
    /** A tool call opens. */
    TOOL_START,
    /** More of a call's arguments. */
    TOOL_DELTA,
    /** A call is whole; the text is its arguments, a JSON object. */
    TOOL_END,
    /** A whole item; the text is its URL. */
    ATTACHMENT,
    /** A round ends in tool calls, which the agent will run. It is not sent for the last round. */
    ROUND_END,
    /** The agent ran a call; the text is the result, a JSON object. */
    TOOL_RESULT,
    /** A further round begins. */
    ROUND_START,
    /** The agent asks for approval of a call. It comes only if the codec creates approvals. */
    APPROVAL_REQUEST,
    /** The last round and the reply end. Calls of that round wait for the client. */
    FINISH
  }

  /** Returns what happens. */
  Type type();

  /** Returns the id of the part or tool call, or the empty string if the step has neither. */
  String id();

  /** Returns the part's position among those of its kind in this round, from 0. */
  int index();

  /** Returns the name of the tool, or the empty string. */
  String toolName();

  /** Returns what a delta adds, or the empty string. */
  String delta();

  /** Returns the part's text up to and including this step. */
  String text();

  /** Returns all the text of this round so far. */
  String roundText();

  /** Returns all the reasoning of this round so far. */
  String roundReasoning();

  /** Returns the {@link Type#TOOL_END} steps of this round so far, by index. */
  List<Step> roundCalls();
}
