package io.jbtrfs.it.bench;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Markdown tables. Each row is also printed when it arrives, since a run is long. */
final class Report {
    private final Map<String, StringBuilder> tables = new LinkedHashMap<>();

    void row(String heading, Object... cells) {
        String row = Arrays.stream(cells).map(Report::text).collect(Collectors.joining(" | ", "| ", " |"));
        System.out.println(row);
        tables.computeIfAbsent(heading, _ -> new StringBuilder(heading + "\n" + "|---".repeat(cells.length) + "|\n"))
                .append(row)
                .append('\n');
    }

    private static String text(Object cell) {
        return switch (cell) {
            case Double number -> String.format(Locale.ROOT, "%.2f", number);
            case Long count -> String.format(Locale.ROOT, "%,d", count);
            default -> cell.toString();
        };
    }

    @Override
    public String toString() {
        return String.join("\n", tables.values());
    }
}
