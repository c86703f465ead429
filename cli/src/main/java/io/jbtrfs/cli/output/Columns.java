package io.jbtrfs.cli.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Lines up rows of text in columns. */
public final class Columns {
    private final List<List<String>> rows = new ArrayList<>();
    private final Map<Integer, Integer> widths = new HashMap<>();

    public void add(Object... cells) {
        List<String> row = Arrays.stream(cells).map(Object::toString).toList();
        for (int i = 0; i < row.size(); i++) {
            widths.merge(i, row.get(i).length(), Math::max);
        }
        rows.add(row);
    }

    public void print(Console console) throws IOException {
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < row.size(); i++) {
                line.append(row.get(i))
                        .repeat(' ', widths.getOrDefault(i, 0) + 2 - row.get(i).length());
            }
            console.println(line.toString().stripTrailing());
        }
    }
}
