package io.jbtrfs.cli.disk;

import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonOutput;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints the result of a {@link DiskCommand}. The command gives both text and JSON, and only the one that was asked for
 * is printed. */
public final class DiskReport {
    private final Invocation invocation;
    private final boolean json;

    public DiskReport(Invocation invocation) {
        this.invocation = invocation;
        this.json = invocation.json();
    }

    /** btrfs stores a UUID of zeros where there is none. */
    public static @Nullable UUID uuid(UUID uuid) {
        return uuid.equals(new UUID(0, 0)) ? null : uuid;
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

    /** The whole result. */
    public void json(String command, Object value) throws IOException {
        if (json) {
            JsonOutput.print(invocation.console(), command, value);
        }
    }
}
