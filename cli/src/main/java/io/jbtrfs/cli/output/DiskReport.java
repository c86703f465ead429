package io.jbtrfs.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The output of a {@code DiskCommand}. The command gives both forms, and this prints the one that was asked for. */
public final class DiskReport {
    private final Invocation invocation;
    private final boolean json;

    public DiskReport(Invocation invocation) {
        this.invocation = invocation;
        this.json = invocation.json();
    }

    /** Keys and values in turn. */
    public static Map<String, @Nullable Object> object(@Nullable Object... pairs) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            object.put(String.valueOf(pairs[i]), pairs[i + 1]);
        }
        return object;
    }

    /** From seconds since 1970, where 0 is none. */
    public static @Nullable Long time(long seconds) {
        return seconds == 0 ? null : seconds;
    }

    public static String localTime(String pattern, long seconds) {
        return DateTimeFormatter.ofPattern(pattern, Locale.US)
                .format(Instant.ofEpochSecond(seconds).atZone(ZoneId.systemDefault()));
    }

    /** A line of the result. It may hold tabs: names are safe in it, because their {@code toString} escapes. */
    public void line(String text) throws IOException {
        if (!json) {
            invocation.console().print(text + "\n");
        }
    }

    /** A line that -q hides. */
    public void remark(String text) throws IOException {
        if (!invocation.quiet()) {
            line(text);
        }
    }

    /** As stock lays them out: titles to the left, and under dashes the cells to the right. */
    public void table(List<String> titles, List<List<String>> rows) throws IOException {
        int[] widths = titles.stream().mapToInt(String::length).toArray();
        rows.forEach(row ->
                Arrays.setAll(widths, i -> Math.max(widths[i], row.get(i).length())));
        tableRow(titles, widths, -1);
        tableRow(Arrays.stream(widths).mapToObj("-"::repeat).toList(), widths, 1);
        for (List<String> row : rows) {
            tableRow(row, widths, 1);
        }
    }

    private void tableRow(List<String> cells, int[] widths, int alignment) throws IOException {
        line(IntStream.range(0, widths.length)
                .mapToObj(i -> pad(cells.get(i), alignment * widths[i]))
                .collect(Collectors.joining(" "))
                .stripTrailing());
    }

    /** A negative width pads on the right. */
    public static String pad(Object cell, int width) {
        String spaces = " ".repeat(Math.max(0, Math.abs(width) - cell.toString().length()));
        return width < 0 ? cell + spaces : spaces + cell;
    }

    /** The whole result, of maps, lists and plain values. */
    public void json(String command, Object value) throws IOException {
        if (json) {
            try (JsonOutput output = new JsonOutput(invocation.console(), command)) {
                write(output.generator(), value);
            }
        }
    }

    public static void write(JsonGenerator out, @Nullable Object value) throws IOException {
        switch (value) {
            case null -> out.writeNull();
            case Map<?, ?> object -> {
                out.writeStartObject();
                for (Map.Entry<?, ?> field : object.entrySet()) {
                    out.writeFieldName(field.getKey().toString());
                    write(out, field.getValue());
                }
                out.writeEndObject();
            }
            case Collection<?> list -> {
                out.writeStartArray();
                for (Object element : list) {
                    write(out, element);
                }
                out.writeEndArray();
            }
            case Boolean flag -> out.writeBoolean(flag);
            case Long number -> out.writeNumber(Long.toUnsignedString(number));
            case Number number -> out.writeNumber(number.toString());
            case OptionalLong number -> write(out, number.isPresent() ? number.getAsLong() : null);
            case Bytes bytes -> out.writeString(bytes.toLosslessText());
            case BytePath path -> write(out, path.bytes());
            case HostPath path -> write(out, path.bytes());
            case UUID uuid -> write(out, uuid.equals(new UUID(0, 0)) ? null : uuid.toString());
            case Timestamp time ->
                write(out, object("seconds", BigInteger.valueOf(time.seconds()), "nanoseconds", time.nanos()));
            case Key key -> write(out, object("objectid", key.objectId(), "type", key.type(), "offset", key.offset()));
            default -> out.writeString(value.toString());
        }
    }
}
