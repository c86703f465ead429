package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.LittleEndian;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Uuids;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Describes a structure on disk, both as stock's lines of text and as named values, from one template. In a template,
 * {@code {name:q8}} is the u64 at byte 8. Without a name, it takes that of the word before it. The types are q, d, w
 * and b for 64, 32, 16 and 8 bits, x for a u64 in hex, o for a u32 in octal, U for a UUID, T for a time and K for a
 * key. {@code {name}} takes the next argument.
 */
public final class Description {
    private static final Pattern FIELD = Pattern.compile("\\{([a-z0-9_.]*)(?::([a-zA-Z])([0-9]+))?}");
    private static final Pattern LAST_WORD = Pattern.compile("([a-z0-9_.]+)[^a-z0-9_.]*$");
    private static final Map<String, List<TemplatePart>> TEMPLATES = new ConcurrentHashMap<>();
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT);

    private final StringBuilder text = new StringBuilder();
    private final Map<String, Object> fields = new LinkedHashMap<>();
    private final List<Map<String, Object>> entries = new ArrayList<>();
    private byte[] bytes = new byte[0];
    private int start;
    private int end;

    /** A value whose text is not its plain form. */
    record Shown(Object value, String text) {}

    /** Text, and the field after it unless the name is empty. The type is a space for an argument. */
    private record TemplatePart(String literal, String name, char type, int offset) {}

    Description() {}

    /** Whole lines, with names escaped. */
    public String text() {
        return text.toString();
    }

    /** Numbers are unsigned. What repeats, such as stripes or names, is a list under "entries". */
    public Map<String, Object> fields() {
        Map<String, Object> all = new LinkedHashMap<>(fields);
        if (!entries.isEmpty()) {
            all.put("entries", entries);
        }
        return all;
    }

    /** Where the offsets of the next templates count from, and where the structure ends. */
    Description over(byte[] source, int from, int to) {
        bytes = source;
        start = from;
        end = to;
        return this;
    }

    /** The next fields belong to a new entry. */
    Description entry() {
        entries.add(new LinkedHashMap<>());
        return this;
    }

    Description add(String template, Object... arguments) throws DamagedException {
        int used = 0;
        for (TemplatePart part : TEMPLATES.computeIfAbsent(template, Description::compile)) {
            text.append(part.literal);
            if (!part.name.isEmpty()) {
                Object value = part.type == ' ' ? arguments[used++] : read(part.type, part.offset);
                text.append(
                        switch (value) {
                            case Shown shown -> shown.text;
                            case Long number -> Long.toUnsignedString(number);
                            default -> value.toString();
                        });
                (entries.isEmpty() ? fields : entries.getLast())
                        .put(part.name, value instanceof Shown shown ? shown.value : value);
            }
        }
        return this;
    }

    long u64(int offset) throws DamagedException {
        return LittleEndian.i64(bytes, at(offset, 8));
    }

    int u16(int offset) throws DamagedException {
        return LittleEndian.u16(bytes, at(offset, 2));
    }

    int u8(int offset) throws DamagedException {
        return LittleEndian.u8(bytes, at(offset, 1));
    }

    Bytes bytes(int offset, int length) throws DamagedException {
        return Bytes.copyOf(bytes, at(offset, length), length);
    }

    String hex(int offset, int length) throws DamagedException {
        return HexFormat.of().formatHex(bytes(offset, length).toArray());
    }

    private Object read(char type, int offset) throws DamagedException {
        return switch (type) {
            case 'q' -> u64(offset);
            case 'd' -> LittleEndian.u32(bytes, at(offset, 4));
            case 'w' -> u16(offset);
            case 'b' -> u8(offset);
            case 'x' -> new Shown(u64(offset), "0x" + Long.toHexString(u64(offset)));
            case 'o' -> new Shown(read('d', offset), Long.toOctalString(LittleEndian.u32(bytes, at(offset, 4))));
            case 'U' -> Uuids.read(bytes, at(offset, 16));
            case 'T' -> shown(Timestamp.read(bytes, at(offset, 12)));
            case 'K' -> KeyNames.shown(new Key(u64(offset), u8(offset + 8), u64(offset + 9)));
            default -> throw new IllegalArgumentException("no field has the type " + type);
        };
    }

    private static Shown shown(Timestamp time) {
        boolean hasDate = time.seconds() > -(1L << 54) && time.seconds() < 1L << 54;
        String date =
                hasDate ? TIME.format(Instant.ofEpochSecond(time.seconds()).atZone(ZoneId.systemDefault())) : "no date";
        return new Shown(
                time,
                Long.toUnsignedString(time.seconds()) + "." + Integer.toUnsignedString(time.nanos()) + " (" + date
                        + ")");
    }

    private int at(int offset, int size) throws DamagedException {
        if (size > end - start - offset) {
            throw new DamagedException("it is cut short");
        }
        return start + offset;
    }

    private static List<TemplatePart> compile(String template) {
        List<TemplatePart> parts = new ArrayList<>();
        int done = 0;
        for (Matcher field = FIELD.matcher(template); field.find(); done = field.end()) {
            String literal = template.substring(done, field.start());
            String name = field.group(1).isEmpty()
                    ? LAST_WORD
                            .matcher(literal)
                            .results()
                            .findFirst()
                            .orElseThrow()
                            .group(1)
                    : field.group(1);
            parts.add(
                    field.group(2) == null
                            ? new TemplatePart(literal, name, ' ', 0)
                            : new TemplatePart(
                                    literal, name, field.group(2).charAt(0), Integer.parseInt(field.group(3))));
        }
        parts.add(new TemplatePart(template.substring(done), "", ' ', 0));
        return List.copyOf(parts);
    }
}
