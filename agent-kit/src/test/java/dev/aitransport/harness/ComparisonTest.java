package dev.aitransport.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ComparisonTest {
  private static final String ASKED =
      "{'messages':[{'role':'user','content':'Hi'}],'temperature':1}";

  @Test
  void everyKindOfDifferenceIsFound() throws Exception {
    Playing plain = playing("Hello", ASKED);

    assertThat(differences(plain, playing("Hello", ASKED))).isEmpty();
    assertThat(differences(plain, playing("Hullo", ASKED)))
        .singleElement()
        .asString()
        .contains("Hullo");
    assertThat(differences(plain, playing("Hello", ASKED, ASKED)))
        .singleElement()
        .asString()
        .contains("2 from us");
    assertThat(differences(plain, playing("Hello", ASKED.replace("Hi", "Ho"))))
        .singleElement()
        .asString()
        .contains("/messages/0/content");
    assertThat(differences(plain, playing("Hello", ASKED.replace(",'temperature':1", ""))))
        .singleElement()
        .asString()
        .contains("/temperature");
    assertThat(differences(plain, new Playing(plain.requests(), plain.answers(), "refused")))
        .singleElement()
        .asString()
        .contains("refused");
  }

  @Test
  void noAllowedDifferenceHidesALostQuestion() throws Exception {
    Comparison lost = new Comparison(playing("", ASKED), playing("", ASKED.replace("Hi", "")));

    assertThat(lost.differences(Set.of(AllowedDifference.values()))).isNotEmpty();
  }

  private static List<String> differences(Playing plain, Playing ours) {
    return new Comparison(plain, ours).differences(Set.of());
  }

  private static Playing playing(String answer, String... requests) throws Exception {
    List<JsonNode> bodies = new ArrayList<>();
    for (String request : requests) {
      bodies.add(new ObjectMapper().readTree(request.replace('\'', '"')));
    }
    return new Playing(bodies, List.of(answer), null);
  }
}
