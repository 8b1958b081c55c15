/** The tool loop, approvals, prompt repair and provider rules, for any framework. */
module dev.aitransport.kit {
  requires transitive dev.aitransport.vercel;
  requires java.net.http;

  exports dev.aitransport.kit;
  exports dev.aitransport.vercel.tools;
}
