package dev.aitransport.langchain4j;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolMemoryId;
import dev.langchain4j.agent.tool.ToolSpecification;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;

/** The tools of the tests, which record each execution. */
class Travel {
  static final ToolSpecification LOCATION =
      ToolSpecification.builder().name("location").description("Where the user is").build();

  final List<String> ran = new CopyOnWriteArrayList<>();
  final CompletableFuture<String> slowThread = new CompletableFuture<>();
  final CompletableFuture<Void> interrupted = new CompletableFuture<>();
  final CountDownLatch release = new CountDownLatch(1);

  record Booking(String booked) {}

  @Tool
  String weather(String city) {
    ran.add("weather " + city);
    return "sunny in " + city;
  }

  @Tool
  Booking book(String city) {
    ran.add("book " + city);
    return new Booking(city);
  }

  @Tool
  int f(int n) {
    ran.add("f " + n);
    return n * 10;
  }

  @Tool
  String now() {
    ran.add("now");
    return "noon";
  }

  @Tool
  String broken() {
    throw new IllegalStateException("password=hunter2");
  }

  @Tool
  String whoAmI(@ToolMemoryId String user) {
    return user;
  }

  @Tool(returnBehavior = ReturnBehavior.IMMEDIATE)
  String receipt() {
    return "paid";
  }

  @Tool
  String slow() {
    ran.add("slow");
    slowThread.complete(Thread.currentThread().getName());
    try {
      release.await();
    } catch (InterruptedException stop) {
      interrupted.complete(null);
    }
    return "late";
  }
}
