package dev.aitransport.scripted;

import static dev.aitransport.scripted.ModelRequest.Protocol.GEMINI;
import static dev.aitransport.scripted.ModelRequest.Protocol.OLLAMA;
import static dev.aitransport.scripted.ModelRequest.Protocol.OPENAI_RESPONSES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.ModelRequest.Protocol;
import dev.aitransport.scripted.ModelRequest.Turn;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How each protocol's request is read, and answered without a script. */
class RequestsTest {
  @RegisterExtension final Endpoint endpoint = new Endpoint();

  @Test
  void readsGeminiAndPairsResultsByNameThenOrder() throws Exception {
    endpoint.send(
        GEMINI,
        "'system_instruction':{'parts':{'text':'Be brief'}},'tools':[{'functionDeclarations':[{'name':'book'},{'name':'location'}]}],",
        """
        {'parts':[{'text':'Go'},{'inline_data':{'mime_type':'image/png','data':'-_-_'}}]},
        {'role':'model','parts':[{'text':'hm','thought':true},
          {'functionCall':{'name':'book','args':{'city':'Rome'}}},
          {'functionCall':{'name':'book','args':{'city':'Oslo'}}},
          {'functionCall':{'name':'location'}}]},
        {'role':'user','parts':[{'functionResponse':{'name':'location','response':{'result':'Lima'}}},
          {'fileData':{'fileUri':'map'}}]},
        {'role':'user','parts':[{'functionResponse':{'name':'book','response':{'booked':1}}},
          {'functionResponse':{'name':'book','response':{'response':'Full'}}}]}
        """);

    ModelRequest request = endpoint.last().request();
    assertThat(request.summary())
        .containsExactly(
            "system: Be brief",
            "user: Go",
            "assistant: call_1=book({\"city\":\"Rome\"}) call_2=book({\"city\":\"Oslo\"}) call_3=location({})",
            "tool call_3: Lima",
            "tool call_1: {\"booked\":1}",
            "tool call_2: Full");
    assertThat(request.turns()).extracting(Turn::attachments).containsExactly(0, 1, 0, 1, 0, 0);
    assertThat(request.toolNames()).containsExactly("book", "location");
    assertThat(endpoint.last().sentText())
        .isEqualTo("Your location: Lima. I booked Rome. I did not book Oslo: Full.");
  }

  @Test
  void readsOllamaWhoseResultsMayHaveNoName() throws Exception {
    endpoint.send(
        OLLAMA,
        "'tools':[{'type':'function','function':{'name':'f'}}],",
        """
        {'role':'assistant','tool_calls':[{'function':{'name':'unanswered'}}]},
        {'role':'user','content':'Go','images':['iVBORw0KGgo=']},
        {'role':'assistant','tool_calls':[{'function':{'name':'f'}},{'function':{'name':'g'}}]},
        {'role':'tool','tool_name':'g','content':'1'},
        {'role':'tool','content':'2'}
        """);

    Exchange exchange = endpoint.last();
    assertThat(exchange.sentText()).isEqualTo("The tool g answered: 1. The tool f answered: 2.");
    assertThat(exchange.request().summary()).endsWith("tool call_3: 1", "tool call_2: 2");
    assertThat(exchange.request().turns().get(1).attachments()).isOne();
    assertThat(exchange.request().toolNames()).containsExactly("f");
  }

  @Test
  void readsResponsesItemsAsTurns() throws Exception {
    endpoint.send(
        OPENAI_RESPONSES,
        "'instructions':'Be brief','tools':[{'type':'function','name':'f'}],",
        """
        {'role':'user','content':[{'type':'input_text','text':'Go'},{'type':'input_file'}]},
        {'type':'reasoning','content':[{'type':'reasoning_text','text':'hm'}]},
        {'type':'message','role':'assistant','content':[{'type':'output_text','text':'On it'}]},
        {'type':'function_call','call_id':'a','name':'f','arguments':'{}'},
        {'type':'function_call','call_id':'b','name':'f','arguments':'{}'},
        {'type':'function_call_output','call_id':'a','output':'1'},
        {'type':'function_call_output','call_id':'b','output':[{'type':'input_text','text':'2'},
          {'type':'input_image','image_url':'data:image/png;base64,AAAA'}]}
        """);

    ModelRequest read = endpoint.last().request();
    assertThat(read.toolNames()).containsExactly("f");
    assertThat(read.summary())
        .containsExactly(
            "system: Be brief",
            "user: Go",
            "assistant: On it a=f({}) b=f({})",
            "tool a: 1",
            "tool b: 2");
    assertThat(read.turns()).extracting(Turn::attachments).containsExactly(0, 1, 0, 0, 1);
    assertThat(endpoint.last().sentText()).endsWith("The tool f answered: 2.");
  }

  @Test
  void readsAResponsesInputThatIsOnlyText() throws Exception {
    endpoint.post("/v1/responses", "{'stream':true,'input':'echo hi'}");

    assertThat(endpoint.last().sentText()).isEqualTo("hi");
  }

  @ParameterizedTest
  @EnumSource
  void callsAnOfferedToolInEveryProtocol(Protocol protocol) throws Exception {
    String tools = "'tools':[{'name':'book','functionDeclarations':[{'name':'book'}]}],";

    assertThat(
            endpoint.send(protocol, tools, Endpoint.message(protocol, "user", "book Rio")).body())
        .contains("'name':'book'", "city");
    assertThat(endpoint.last().request().protocol()).isEqualTo(protocol);
  }
}
