package dev.aitransport.vercel;

import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.NullNode;
import java.util.List;

/** One of everything, in the AI SDK's JSON. */
final class Samples {
  private static final String PM = "'providerMetadata':{'p':{'k':1}}";

  /** A reply that history gives back exactly, where a stream opens with its closing metadata. */
  static final String[] REPLY = {
    "{'type':'start','messageId':'a1','messageMetadata':{'tier':'free'}}",
    "{'type':'start-step'}",
    "{'type':'reasoning-start','id':'r'," + PM + "}",
    "{'type':'reasoning-delta','id':'r','delta':'Hmm'}",
    "{'type':'reasoning-end','id':'r'," + PM + "}",
    "{'type':'text-start','id':'t'," + PM + "}",
    "{'type':'text-delta','id':'t','delta':'Hi 🗼'}",
    "{'type':'text-end','id':'t'," + PM + "}",
    "{'type':'tool-input-start','toolCallId':'c1','toolName':'find','dynamic':true,'title':'Find',"
        + PM
        + "}",
    "{'type':'tool-input-delta','toolCallId':'c1','inputTextDelta':'[1, 2]'}",
    "{'type':'tool-input-available','toolCallId':'c1','toolName':'find','input':[1,2],'dynamic':true,'title':'Find',"
        + PM
        + "}",
    "{'type':'tool-output-available','toolCallId':'c1','output':0,'preliminary':true}",
    "{'type':'tool-output-available','toolCallId':'c1','output':null,'dynamic':true," + PM + "}",
    "{'type':'tool-input-error','toolCallId':'c2','toolName':'book','input':'{','errorText':'bad'}",
    "{'type':'tool-approval-request','toolCallId':'c2','approvalId':'ap'}",
    "{'type':'tool-output-denied','toolCallId':'c2'}",
    "{'type':'tool-input-error','toolCallId':'c3','toolName':'web','providerExecuted':true,'errorText':'no'}",
    "{'type':'tool-output-error','toolCallId':'c3','errorText':'down','providerExecuted':true}",
    "{'type':'file','url':'data:,x','mediaType':'text/plain'," + PM + "}",
    "{'type':'source-url','sourceId':'s1','url':'https://example.com','title':'Example'}",
    "{'type':'source-document','sourceId':'s2','mediaType':'text/csv','title':'T','filename':'t.csv'}",
    "{'type':'data-count','id':'n','data':1}",
    "{'type':'data-note','data':null}",
    "{'type':'data-count','id':'n','data':2.5}",
    "{'type':'data-note','data':'7'}",
    "{'type':'message-metadata','messageMetadata':{'a':1}}",
    "{'type':'finish-step'}",
    "{'type':'finish','finishReason':'content-filter','messageMetadata':{'b':2}}",
    "{'type':'error','errorText':'oops'}",
    "{'type':'abort','reason':'stopped'}"
  };

  static final String MESSAGE =
      """
      {'id':'a1','role':'assistant','metadata':{'b':2},'parts':[
        {'type':'step-start'},
        {'type':'reasoning','text':'Hmm','providerMetadata':{'p':{'k':1}}},
        {'type':'text','text':'Hi 🗼','providerMetadata':{'p':{'k':1}}},
        {'type':'dynamic-tool','toolName':'find','toolCallId':'c1','title':'Find',
         'state':'output-available','input':[1,2],'output':null,
         'callProviderMetadata':{'p':{'k':1}},'resultProviderMetadata':{'p':{'k':1}}},
        {'type':'tool-book','toolCallId':'c2','state':'output-denied','input':'{',
         'approval':{'id':'ap','approved':false}},
        {'type':'tool-web','toolCallId':'c3','state':'output-error','errorText':'down',
         'providerExecuted':true},
        {'type':'file','url':'data:,x','mediaType':'text/plain','providerMetadata':{'p':{'k':1}}},
        {'type':'source-url','sourceId':'s1','url':'https://example.com','title':'Example'},
        {'type':'source-document','sourceId':'s2','mediaType':'text/csv','title':'T',
         'filename':'t.csv'},
        {'type':'data-count','id':'n','data':2.5},
        {'type':'data-note','data':null},
        {'type':'data-note','data':'7'}]}
      """;

  static final String USER_MESSAGE =
      """
      {'id':'u1','role':'user','metadata':{'lang':'de'},'parts':[
        {'type':'text','text':'Look'},
        {'type':'file','url':'data:,x','mediaType':'image/png','filename':'cat.png'},
        {'type':'data-zoom','id':'z','data':3}]}
      """;

  private Samples() {}

  static UIMessage message(String json) {
    return TestWire.JSON.convertValue(TestWire.json(json), UIMessage.class);
  }

  static List<UIInput> answers() {
    UIInput.ForkSeed seed =
        new UIInput.ForkSeed(List.of(new UIInput.ForkSeed.Copy("copy", message(MESSAGE))));
    return List.of(
        new UIInput.ToolResult("c1", IntNode.valueOf(4)),
        new UIInput.ToolResult("c1", NullNode.getInstance(), seed),
        new UIInput.ToolResultError("c1", "no signal", seed),
        new UIInput.ToolApprovalResponse("c2", false, "too dear"),
        new UIInput.ToolApprovalResponse("c2", true, null));
  }
}
