package dev.aitransport.langchain4j;

import dev.aitransport.scripted.Script;
import org.junit.jupiter.api.AfterEach;

/** Gives each test a conversation of its own. */
abstract class ChatTestBase {
  static final Script DONE = Script.script().text("Done");

  final Chat chat = new Chat();

  @AfterEach
  void closeChat() {
    chat.close();
  }
}
