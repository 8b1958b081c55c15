package dev.aitransport.vercel;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.DatabindContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.jsontype.impl.TypeIdResolverBase;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The AI SDK's {@code type} of each chunk and part. It is the record's name in kebab case, except
 * where it holds the name of a tool or of the application's data.
 */
final class TypeNames extends TypeIdResolverBase {
  static final String DATA = "data-";
  static final String TOOL = "tool-";
  static final String DYNAMIC_TOOL = "dynamic-tool";

  private static final long serialVersionUID = 1L;

  private Class<?> family = UIChunk.class;

  static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static String dataName(String type) {
    return type.substring(DATA.length());
  }

  private static String of(Class<?> record) {
    return record == UIChunk.Failure.class
        ? "error"
        : record.getSimpleName().replaceAll("(?<=.)(?=[A-Z])", "-").toLowerCase(Locale.ROOT);
  }

  @Override
  public void init(JavaType base) {
    family = base.isTypeOrSubTypeOf(UIPart.class) ? UIPart.class : UIChunk.class;
  }

  @Override
  public String idFromValue(Object value) {
    if (value instanceof UIChunk.Data data) {
      return DATA + data.name();
    }
    if (value instanceof UIPart.Data data) {
      return DATA + data.name();
    }
    if (value instanceof UIPart.Tool tool) {
      return tool.dynamic() ? DYNAMIC_TOOL : TOOL + tool.toolName();
    }
    return Index.NAMES.getOrDefault(value.getClass(), "");
  }

  @Override
  public String idFromValueAndType(Object value, Class<?> suggested) {
    return idFromValue(value);
  }

  @Override
  public @Nullable JavaType typeFromId(DatabindContext context, String id) {
    boolean part = family == UIPart.class;
    if (id.startsWith(DATA)) {
      return context.constructType(part ? UIPart.Data.class : UIChunk.Data.class);
    }
    if (part && (id.startsWith(TOOL) || id.equals(DYNAMIC_TOOL))) {
      return context.constructType(UIPart.Tool.class);
    }
    for (Map.Entry<Class<?>, String> known : Index.NAMES.entrySet()) {
      if (known.getValue().equals(id) && family.isAssignableFrom(known.getKey())) {
        return context.constructType(known.getKey());
      }
    }
    return null;
  }

  @Override
  public JsonTypeInfo.Id getMechanism() {
    return JsonTypeInfo.Id.CUSTOM;
  }

  /** Built on first use, since most programs never turn these types into JSON. */
  private static final class Index {
    static final Map<Class<?>, String> NAMES =
        Stream.of(UIChunk.class, UIPart.class)
            .<Class<?>>flatMap(family -> Stream.of(family.getPermittedSubclasses()))
            .filter(
                type ->
                    !Set.of(UIChunk.Data.class, UIPart.Data.class, UIPart.Tool.class)
                        .contains(type))
            .collect(Collectors.toUnmodifiableMap(type -> type, TypeNames::of));
  }
}
