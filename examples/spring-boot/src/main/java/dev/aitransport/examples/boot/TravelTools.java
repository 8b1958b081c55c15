package dev.aitransport.examples.boot;

import org.springframework.ai.tool.annotation.Tool;

/** Stand-ins for a weather service and a booking system. */
final class TravelTools {
  record Booking(String booked) {}

  @Tool(description = "Today's weather in a city")
  String weather(String city) {
    return "sunny in " + city;
  }

  @Tool(description = "Books a trip to a city")
  Booking book(String city) {
    return new Booking(city);
  }
}
