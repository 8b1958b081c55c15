/** A model endpoint that plays scripted streams, for tests. */
module dev.aitransport.scripted {
  requires transitive com.fasterxml.jackson.databind;
  requires transitive org.jspecify;

  exports dev.aitransport.scripted;
}
