package dev.aitransport.springai;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.ai.tool.definition.ToolDefinition;

/** The agent's tools in tests, with a log of what ran. */
final class Tools {
  static final ToolDefinition LOCATION =
      ToolDefinition.builder()
          .name("location")
          .description("Where the user is")
          .inputSchema("{\"type\":\"object\",\"properties\":{}}")
          .build();

  final List<String> ran = new CopyOnWriteArrayList<>();
  final CompletableFuture<Void> slowStarted = new CompletableFuture<>();
  final CompletableFuture<Void> slowInterrupted = new CompletableFuture<>();

  record Booking(String booked) {}

  @Tool(description = "Doubles a number")
  int f(int n) {
    ran.add("f " + n);
    return 2 * n;
  }

  @Tool(description = "Tells the time")
  String now() {
    return "noon";
  }

  @Tool(description = "Books a trip")
  Booking book(String city) {
    ran.add("book " + city);
    return new Booking(city);
  }

  @Tool(description = "Always fails")
  String broken() {
    ran.add("broken");
    throw new IllegalStateException("password=hunter2");
  }

  @Tool(description = "Answers the user itself", returnDirect = true)
  String receipt() {
    return "Your receipt.";
  }

  @Tool(description = "Names the tenant")
  String tenant(ToolContext context) {
    return String.valueOf(context.getContext().get("tenant"));
  }

  @Tool(description = "Waits until it is interrupted, and then answers anyway")
  String slow() {
    slowStarted.complete(null);
    try {
      new CountDownLatch(1).await();
    } catch (InterruptedException e) {
      slowInterrupted.complete(null);
    }
    return "late";
  }
}
