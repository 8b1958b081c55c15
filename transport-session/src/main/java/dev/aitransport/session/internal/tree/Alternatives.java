package dev.aitransport.session.internal.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The versions of one question or one answer, oldest first. A view shows one of them. */
public final class Alternatives {
  /** Stands for the rest of the run that a mid-run regeneration branches off. */
  static final String REST_OF_RUN = "\0rest";

  private final String key;
  private final List<String> options = new ArrayList<>(1);

  Alternatives(String key) {
    this.key = key;
  }

  public static String keyOfAnswersTo(String parentId) {
    return "answers " + parentId;
  }

  static String keyOfRun(String runId) {
    return "run " + runId;
  }

  static String keyOfEditsOf(String messageId) {
    return "edits " + messageId;
  }

  public String key() {
    return key;
  }

  /** Returns the keys of the nodes to choose from. */
  public List<String> options() {
    return options;
  }

  /** Returns the index of the chosen option, which is the newest unless a view says otherwise. */
  public int chosen(Map<String, String> selection) {
    int index = options.size() == 1 ? 0 : options.indexOf(selection.get(key));
    return index < 0 ? options.size() - 1 : index;
  }

  boolean isChosen(String option, Map<String, String> selection) {
    return options.get(chosen(selection)).equals(option);
  }
}
