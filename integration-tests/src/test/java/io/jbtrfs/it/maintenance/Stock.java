package io.jbtrfs.it.maintenance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Runs one command line through btrfs-progs and through jbtrfs. */
final class Stock {
    private Stock() {}

    /** Both succeed, and print the same, which is not nothing. */
    static String assertSame(Object... command) throws IOException {
        return assertSameBut(text -> text, command);
    }

    /** The same, once what may differ has been taken out. */
    static String assertSameBut(UnaryOperator<String> steady, Object... command) throws IOException {
        // Where it leaves out a plural's s, stock prints a NUL.
        String expected = steady.apply(Program.btrfs(command).check().out().replace("qgroup\0>", "qgroup>"));
        return assertPrints(expected, steady, command);
    }

    static String assertPrints(String expected, UnaryOperator<String> steady, Object... command) throws IOException {
        Outcome ours = Program.inProcess(command).check();
        assertThat(expected).as(ours.command()).isNotEmpty();
        List<String> theirs = List.of(expected.split("\n", -1));
        List<String> own = List.of(steady.apply(ours.out()).split("\n", -1));
        // A dump is too long to show whole.
        int same = 0;
        while (same < Math.min(own.size(), theirs.size()) && own.get(same).equals(theirs.get(same))) {
            same++;
        }
        assertThat(around(own, same))
                .as("line %d of %s", same + 1, ours.command())
                .isEqualTo(around(theirs, same));
        return ours.out();
    }

    private static String around(List<String> lines, int index) {
        return String.join("\n", lines.subList(Math.max(0, index - 3), Math.min(lines.size(), index + 6)));
    }

    /** Both exit with this code, and we say why in one line. */
    static void assertBothFail(int exitCode, Object... command) throws IOException {
        Program.btrfs(command).run().assertExit(exitCode);
        Outcome ours = Program.inProcess(command).run();
        ours.assertExit(exitCode);
        assertThat(ours.errorLine()).doesNotContain("internal error");
    }

    static UnaryOperator<String> without(String lines) {
        return text -> text.replaceAll("(?m)^\\s*(" + lines + ").*\n", "");
    }

    /** What a command prints with --format json, as nested maps and lists, below its one key. */
    static Object json(Object... command) throws IOException {
        return jsonOf(Program.inProcess("--format", "json", command).check());
    }

    static Object jsonOf(Outcome outcome) throws IOException {
        try (JsonParser parser = new JsonFactory().createParser(outcome.out())) {
            parser.nextToken();
            Map<?, ?> whole = (Map<?, ?>) value(parser);
            assertThat(parser.nextToken()).isNull();
            assertThat(whole.remove("__header")).isEqualTo(Map.of("version", "1"));
            assertThat(whole).hasSize(1);
            return whole.values().iterator().next();
        }
    }

    /** The value at a path such as "devices/0/devid" in a command's JSON. */
    static Object at(Object json, String path) {
        Object value = json;
        for (String step : path.split("/", -1)) {
            value = value instanceof List<?> list ? list.get(Integer.parseInt(step)) : ((Map<?, ?>) value).get(step);
        }
        return value;
    }

    private static Object value(JsonParser parser) throws IOException {
        return switch (parser.currentToken()) {
            case START_OBJECT -> {
                Map<String, Object> object = new LinkedHashMap<>();
                for (String key; (key = parser.nextFieldName()) != null; ) {
                    parser.nextToken();
                    object.put(key, value(parser));
                }
                yield object;
            }
            case START_ARRAY -> {
                List<Object> list = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    list.add(value(parser));
                }
                yield list;
            }
            case VALUE_NUMBER_INT -> parser.getBigIntegerValue().longValue();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            case VALUE_NULL -> null;
            default -> parser.getText();
        };
    }
}
