package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;

/**
 * A request to the model, read the same way for every protocol.
 *
 * @param body the JSON as it was sent
 * @param turns the prompt, with the system prompt first and one turn for each tool result
 * @param toolNames the tools on offer
 */
public record ModelRequest(
    Protocol protocol, JsonNode body, List<Turn> turns, List<String> toolNames) {

  /** The API that the client called. */
  public enum Protocol {
    /** OpenAI's chat completions. */
    OPENAI,
    /** Anthropic's messages. */
    ANTHROPIC,
    /** Gemini's {@code streamGenerateContent}. */
    GEMINI,
    /** Ollama's {@code /api/chat}. */
    OLLAMA,
    /** OpenAI's Responses API. */
    OPENAI_RESPONSES
  }

  /** Who a turn is from. */
  public enum Role {
    SYSTEM,
    USER,
    ASSISTANT,
    TOOL
  }

  /**
   * A tool call in the prompt, with its arguments as JSON text. For Gemini and Ollama the ids are
   * {@code call_1}, {@code call_2} and so on through the prompt, and results are paired with calls
   * by name and order.
   */
  public record Call(String id, String name, String arguments) {}

  /**
   * One message of the prompt.
   *
   * @param text its text, or a tool's result. A Gemini result whose only field is {@code response},
   *     {@code result} or {@code output} is read as that field's value.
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
