package dev.aitransport.cli.internal.agent;

import java.util.List;
import java.util.Locale;

/** The three example tools, apart from how each framework declares them. */
public final class ExampleTools {
  public static final String LOCATION = "location";
  static final String BOOK = "book";
  static final String ABOUT_WEATHER = "Gives the current weather in a city.";
  static final String ABOUT_BOOK = "Books a trip to a city.";
  static final String ABOUT_LOCATION = "Gives the user's location.";
  static final String ABOUT_CITY = "The city's name";

  private ExampleTools() {}

  /** The result of {@code weather}. */
  public record Weather(String city, String sky, int celsius) {
    /** Makes up the weather, the same each time for one city. */
    static Weather in(String city) {
      List<String> skies = List.of("sunny", "cloudy", "rainy", "windy");
      int dice = Math.floorMod(city.toLowerCase(Locale.ROOT).hashCode(), 20);
      return new Weather(city, skies.get(dice % skies.size()), 8 + dice);
    }
  }

  /** The result of {@code book}. */
  public record Booking(String booked) {}
}
