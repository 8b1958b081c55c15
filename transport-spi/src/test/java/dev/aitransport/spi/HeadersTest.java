package dev.aitransport.spi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.internal.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeadersTest {
  @Property(tries = 200, seed = "1")
  void headersBehaveAsAMap(@ForAll List<@IntRange(max = 14) Integer> changes) {
    // "Aa" and "BB" have one hash code.
    List<String> names = List.of("Aa", "BB", "kind", "", "role");
    Map<String, String> expected = new HashMap<>();
    Headers headers = Headers.EMPTY;
    for (int change : changes) {
      String name = names.get(change % names.size());
      String value = change < 5 ? null : names.get(change / 5);
      expected.compute(name, (key, old) -> value);
      headers = headers.with(name, value);
    }
    assertThat(headers.asMap()).isEqualTo(expected);
    assertThat(headers).isEqualTo(Headers.of(expected)).hasSameHashCodeAs(Headers.of(expected));
    assertThat(names.stream().map(headers::get))
        .isEqualTo(names.stream().map(expected::get).toList());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'ai':{'transport':{'a':'1'}}}",
        "{'ai':{'transport':{'a':'1'},'codec':{'b':'2'}}}",
        "{'ai':{'transport':{'a':'1'},'codec':{}}}",
        "{'ai':{'transport':{'a':'1','n':1}}}",
        "{'ai':{'transport':{'a':'1'},'codec':{'b':'2','n':null}}}",
        "{'ai':{'transport':{'a':'1'},'other':true}}",
        "{'ai':{'transport':{'a':'1'}},'ephemeral':false}",
        "{'ai':{'transport':['a']}}",
        "{'headers':{'a':'1'}}"
      })
  void extrasLoseNothingOfWhatWasOnTheWire(String text) {
    JsonNode json = Json.parseOrNull(text.replace('\'', '"'));
    assertThat((JsonNode) Extras.fromJson(json.deepCopy()).toJson()).isEqualTo(json);
  }
}
