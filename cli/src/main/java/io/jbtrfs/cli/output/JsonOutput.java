package io.jbtrfs.cli.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a command's result to stdout as one JSON object: the header, and one key named after the command. It is all
 * ASCII. A byte of a name that is not UTF-8 becomes the lone surrogate U+DC00 + byte.
 *
 * <p>Most commands {@link #print} a whole value. A result that may not fit in memory is written an element at a time.
 * Closing then ends all that is still open.
 */
public final class JsonOutput implements Closeable {
    private final OutputStream out;
    private final JsonGenerator json;

    /** The command's value comes next. */
    public JsonOutput(Console console, String command) throws IOException {
        out = console.bufferedOut();
        JsonFactory factory =
                JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();
        json = factory.createGenerator(new OutputStreamWriter(out, StandardCharsets.US_ASCII));
        json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
                .useDefaultPrettyPrinter()
                .setHighestNonEscapedChar(126);
        json.writeStartObject();
        writeFields(JsonObject.of("__header", JsonObject.of("version", "1")));
        json.writeFieldName(command);
    }

    /** Prints a whole result. {@link JsonObject} says what a value may be. */
    public static void print(Console console, String command, Object value) throws IOException {
        try (JsonOutput output = new JsonOutput(console, command)) {
            output.write(value);
        }
    }

    public void startArray() throws IOException {
        json.writeStartArray();
    }

    /** Starts an object that has these fields and then an array, whose elements come next. */
    public void startObjectWithArray(JsonObject before, String arrayKey) throws IOException {
        json.writeStartObject();
        writeFields(before);
        json.writeArrayFieldStart(arrayKey);
    }

    /** Ends the array, and then its object with these fields. */
    public void endObjectWithArray(JsonObject after) throws IOException {
        json.writeEndArray();
        writeFields(after);
        json.writeEndObject();
    }

    public void write(@Nullable Object value) throws IOException {
        switch (value) {
            case null -> json.writeNull();
            case String text -> json.writeString(text);
            case Long number -> json.writeNumber(Long.toUnsignedString(number));
            case Number number -> json.writeNumber(number.toString());
            case Boolean flag -> json.writeBoolean(flag);
            case JsonObject object -> {
                json.writeStartObject();
                writeFields(object);
                json.writeEndObject();
            }
            case Collection<?> elements -> writeArray(elements.iterator());
            case Stream<?> elements -> writeArray(elements.iterator());
            case OptionalLong number -> write(number.isPresent() ? number.getAsLong() : null);
            case Instant time -> json.writeNumber(time.getEpochSecond());
            case Bytes bytes -> json.writeString(bytes.toLosslessText());
            case Name name -> write(name.bytes());
            case BytePath path -> write(path.bytes());
            case HostPath path -> write(path.bytes());
            case Location location -> write(location.toBytes());
            default -> json.writeString(value.toString());
        }
    }

    private void writeFields(JsonObject object) throws IOException {
        for (Map.Entry<String, @Nullable Object> field : object.fields().entrySet()) {
            json.writeFieldName(field.getKey());
            write(field.getValue());
        }
    }

    private void writeArray(Iterator<?> elements) throws IOException {
        json.writeStartArray();
        while (elements.hasNext()) {
            write(elements.next());
        }
        json.writeEndArray();
    }

    @Override
    public void close() throws IOException {
        json.close();
        out.write('\n');
        out.flush();
    }
}
