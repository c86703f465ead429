package io.jbtrfs.cli.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import io.jbtrfs.model.Bytes;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One JSON object on stdout, written as it goes: the header, and one key named after the command. It is all ASCII. A
 * byte of a name that is not UTF-8 becomes the lone surrogate U+DC00 + byte. Closing it closes all that is still open.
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
        json.writeObjectFieldStart("__header");
        json.writeStringField("version", "1");
        json.writeEndObject();
        json.writeFieldName(command);
    }

    /** For structure, numbers and text. */
    public JsonGenerator generator() {
        return json;
    }

    public void field(String key, @Nullable Bytes name) throws IOException {
        json.writeStringField(key, name == null ? null : name.toLosslessText());
    }

    public void field(String key, @Nullable UUID uuid) throws IOException {
        json.writeStringField(key, uuid == null ? null : uuid.toString());
    }

    public void unsignedField(String key, long number) throws IOException {
        json.writeFieldName(key);
        json.writeNumber(Long.toUnsignedString(number));
    }

    @Override
    public void close() throws IOException {
        json.close();
        out.write('\n');
        out.flush();
    }
}
