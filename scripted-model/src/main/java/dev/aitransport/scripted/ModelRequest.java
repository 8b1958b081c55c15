package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;

/**
 * A request to the model, read the same way for both protocols.
 *
 * @param body the JSON as it was sent
 * @param turns the prompt, with the system prompt first and one turn for each tool result
 * @param toolNames the tools on offer
 */
public record ModelRequest(
    Protocol protocol, JsonNode body, List<Turn> turns, List<String> toolNames) {

  /** The API that the client called. */
  public enum Protocol {
    OPENAI,
    ANTHROPIC
  }

  /** Who a turn is from. */
  public enum Role {
    SYSTEM,
    USER,
    ASSISTANT,
    TOOL
  }

  /** A tool call in the prompt, with its arguments as JSON text. */
  public record Call(String id, String name, String arguments) {}

  /**
   * One message of the prompt.
   *
   * @param text its text, or a tool's result
   * @param calls the tools that an assistant called
   * @param answers the id of the call that a tool turn answers, otherwise empty
   * @param attachments how many images and files it has
   */
  public record Turn(Role role, String text, List<Call> calls, String answers, int attachments) {
    /** One line for assertions, such as {@code assistant: Hi a=f({})} or {@code tool a: 42}. */
    public String summary() {
      StringBuilder line = new StringBuilder(role.name().toLowerCase(Locale.ROOT));
      line.append(answers.isEmpty() ? ":" : " " + answers + ":");
      line.append(text.isEmpty() ? "" : " " + text);
      calls.forEach(c -> line.append(" " + c.id() + "=" + c.name() + "(" + c.arguments() + ")"));
      return line.toString();
    }
  }

  /** The {@linkplain Turn#summary summary} of each turn. */
  public List<String> summary() {
    return turns.stream().map(Turn::summary).toList();
  }
}
