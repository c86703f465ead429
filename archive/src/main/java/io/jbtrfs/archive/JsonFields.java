package io.jbtrfs.archive;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.jbtrfs.model.DamagedException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Reads and writes the flat JSON objects that an archive keeps beside its streams. */
final class JsonFields {
    private static final JsonFactory JSON = new JsonFactory();

    private JsonFields() {}

    interface Writer {
        void writeTo(JsonGenerator json) throws IOException;
    }

    static byte[] encode(String format, int version, Writer fields) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (JsonGenerator json = JSON.createGenerator(out).useDefaultPrettyPrinter()) {
            json.writeStartObject();
            json.writeStringField("format", format);
            json.writeNumberField("version", version);
            fields.writeTo(json);
            json.writeEndObject();
            json.writeRaw('\n');
        }
        return out.toByteArray();
    }

    /** The fields that are neither null nor nested. Later releases may add any. */
    static Map<String, String> decode(byte[] bytes) throws IOException {
        Map<String, String> fields = new HashMap<>();
        try (JsonParser json = JSON.createParser(bytes)) {
            if (json.nextToken() == JsonToken.START_OBJECT) {
                for (String key; (key = json.nextFieldName()) != null; json.skipChildren()) {
                    JsonToken value = json.nextToken();
                    if (value.isScalarValue() && value != JsonToken.VALUE_NULL) {
                        fields.put(key, json.getText());
                    }
                }
            }
        } catch (JsonProcessingException e) {
            throw new DamagedException("it is not valid JSON", e);
        }
        return fields;
    }
}
