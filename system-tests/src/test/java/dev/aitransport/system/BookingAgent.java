package dev.aitransport.system;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.langchain4j.LangChain4jCodec;
import dev.aitransport.session.Responder;
import dev.aitransport.spi.Codec;
import dev.aitransport.springai.SpringAiAgent;
import dev.aitransport.springai.SpringAiCodec;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import dev.langchain4j.model.output.FinishReason;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.metadata.ChatGenerationMetadata;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.tool.annotation.Tool;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/**
 * Today's agent for one codec, with the recordings' tool {@code book}, and a model that notes its
 * prompts. The frameworks' models call the tool for {@link #QUESTION}; all else gets {@link
 * #ANSWER}.
 */
record BookingAgent<O, M>(
    Codec<?, O, ?, M> codec, Responder<O, M> responder, List<List<M>> prompts, Desk desk) {
  static final String QUESTION = "Get me to Lyon";
  private static final String ARGUMENTS = "{\"city\":\"Lyon\"}";
  static final String ANSWER = "It is booked.";

  static final class Desk {
    final List<String> booked = new CopyOnWriteArrayList<>();
    volatile Runnable whileBooking = () -> {};

    @Tool(description = "Books a trip")
    @dev.langchain4j.agent.tool.Tool("Books a trip")
    String book(String city) {
      booked.add(city);
      whileBooking.run();
      return "Ticket to " + city;
    }
  }

  static BookingAgent<?, ?> of(String codecName) {
    return switch (codecName) {
      case LangChain4jCodec.NAME -> langChain4j(new CopyOnWriteArrayList<>(), new Desk());
      case SpringAiCodec.NAME -> springAi(new CopyOnWriteArrayList<>(), new Desk());
      case VercelCodec.NAME -> vercel(new CopyOnWriteArrayList<>(), new Desk());
      default -> throw new IllegalArgumentException(codecName);
    };
  }

  private static BookingAgent<ChatModelStreamingEvent, ChatMessage> langChain4j(
      List<List<ChatMessage>> prompts, Desk desk) {
    StreamingChatModel model =
        new StreamingChatModel() {
          @Override
          public void doChat(ChatRequest request, StreamingChatResponseHandler handler) {
            prompts.add(request.messages());
            boolean calls =
                request
                    .messages()
                    .get(request.messages().size() - 1)
                    .equals(UserMessage.from(QUESTION));
            var call = ToolExecutionRequest.builder().id("c1").name("book").arguments(ARGUMENTS);
            if (!calls) {
              handler.onPartialResponse(ANSWER);
            }
            handler.onCompleteResponse(
                dev.langchain4j.model.chat.response.ChatResponse.builder()
                    .aiMessage(calls ? AiMessage.from(call.build()) : AiMessage.from(ANSWER))
                    .finishReason(FinishReason.STOP)
                    .build());
          }
        };
    var agent = LangChain4jAgent.builder(model).tools(desk).requireApproval("book").build();
    return new BookingAgent<>(
        LangChain4jCodec.create(), turn -> agent.reply(turn.messages()), prompts, desk);
  }

  private static BookingAgent<ChatResponse, Message> springAi(
      List<List<Message>> prompts, Desk desk) {
    ChatModel model =
        new ChatModel() {
          @Override
          public ChatResponse call(Prompt prompt) {
            prompts.add(prompt.getInstructions());
            var stop = ChatGenerationMetadata.builder().finishReason("stop").build();
            Message last = prompt.getInstructions().get(prompt.getInstructions().size() - 1);
            var call = new AssistantMessage.ToolCall("c1", "function", "book", ARGUMENTS);
            AssistantMessage reply =
                QUESTION.equals(last.getText())
                    ? AssistantMessage.builder().content("").toolCalls(List.of(call)).build()
                    : new AssistantMessage(ANSWER);
            return new ChatResponse(List.of(new Generation(reply, stop)));
          }

          @Override
          public Flux<ChatResponse> stream(Prompt prompt) {
            return Flux.just(call(prompt));
          }

          @Override
          public ChatOptions getOptions() {
            return ToolCallingChatOptions.builder().build();
          }
        };
    var agent = SpringAiAgent.builder(model).tools(desk).requireApproval("book").build();
    return new BookingAgent<>(
        SpringAiCodec.create(), turn -> agent.reply(turn.messages()), prompts, desk);
  }

  /** This codec comes with no agent, so the responder itself runs what its prompt has approved. */
  private static BookingAgent<UIChunk, UIMessage> vercel(List<List<UIMessage>> prompts, Desk desk) {
    Responder<UIChunk, UIMessage> responder =
        turn -> {
          List<UIMessage> prompt = turn.messages();
          prompts.add(prompt);
          List<UIChunk> reply = new ArrayList<>(List.of(new UIChunk.Start()));
          for (UIPart.Tool call : prompt.get(prompt.size() - 1).toolCalls()) {
            if (call.state() == UIPart.ToolState.APPROVAL_RESPONDED) {
              String ticket = desk.book(call.input().path("city").asText());
              reply.add(new UIChunk.ToolOutputAvailable(call.toolCallId(), new TextNode(ticket)));
            }
          }
          reply.add(new UIChunk.TextStart("t"));
          reply.add(new UIChunk.TextDelta("t", ANSWER));
          reply.add(new UIChunk.TextEnd("t"));
          reply.add(new UIChunk.Finish(UIChunk.FinishReason.STOP));
          return JdkFlowAdapter.publisherToFlowPublisher(Flux.fromIterable(reply));
        };
    return new BookingAgent<>(VercelCodec.create(), responder, prompts, desk);
  }
}
