package io.jbtrfs.cli.output;

import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Collects the fields of a JSON object in order, for {@link JsonOutput} to write.
 *
 * <p>A value may be null, a boolean, a number, another object, or a collection or stream of values. A {@code long}
 * counts as unsigned, as btrfs's numbers are. An {@code Instant} becomes seconds since 1970. Names, paths and locations
 * keep their bytes. Anything else is written as its {@code toString}.
 */
public final class JsonObject {
    private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

    public static JsonObject of(String key, @Nullable Object value) {
        return new JsonObject().put(key, value);
    }

    public JsonObject put(String key, @Nullable Object value) {
        fields.put(key, value);
        return this;
    }

    /** Adds a number that may be negative. */
    public JsonObject putSigned(String key, @Nullable Long number) {
        return put(key, number == null ? null : BigInteger.valueOf(number));
    }

    public JsonObject putAll(JsonObject more) {
        fields.putAll(more.fields);
        return this;
    }

    Map<String, @Nullable Object> fields() {
        return fields;
    }
}
