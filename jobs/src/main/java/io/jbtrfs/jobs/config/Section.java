package io.jbtrfs.jobs.config;

import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.Spelling;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tomlj.TomlArray;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** Reads one table of the file. A value that is wrong is reported with its line, and then counts as absent. */
final class Section {
    interface Parser<T> {
        /** May also throw an {@link IllegalArgumentException} whose message is for the user. */
        T parse(String text) throws IOException;
    }

    private final TomlTable table;
    private final Keys keys;
    private final int firstLine;
    private final Problems problems;

    Section(TomlTable table, Keys keys, int firstLine, Problems problems) {
        this.table = table;
        this.keys = keys;
        this.firstLine = firstLine;
        this.problems = problems;
        for (String key : table.keySet()) {
            if (!keys.names().contains(key)) {
                problems.add(line(key), keys.describeUnknown(TomlText.restore(key)));
            }
        }
    }

    boolean has(String key) {
        return value(key) != null;
    }

    String origin(String key) {
        return problems.origin(line(key));
    }

    void reject(String key, String fault) {
        problems.add(line(key), key + ": " + fault);
    }

    /** Says nothing if the key seems to be there, misspelled: that has been reported. */
    void require(String key) {
        boolean misspelled = table.keySet().stream()
                .anyMatch(typed -> Spelling.nearest(typed, keys.names()).equals(Optional.of(key)));
        if (!misspelled) {
            problems.add(firstLine, keys + " needs '" + key + "'");
        }
    }

    /** A string, or a whole number as if it were in quotes. */
    <T> Optional<T> get(String key, Parser<T> parser) {
        return Optional.ofNullable(value(key)).flatMap(value -> parsed(key, value, parser));
    }

    Optional<String> text(String key) {
        return get(key, text -> {
            if (text.isBlank() || text.indexOf('\0') >= 0) {
                throw new BadSettingException("it cannot be empty or hold a NUL");
            }
            return text;
        });
    }

    Optional<Boolean> flag(String key) {
        Object value = value(key);
        if (value != null && !(value instanceof Boolean)) {
            reject(key, "write true or false, without quotes");
        }
        return value instanceof Boolean flag ? Optional.of(flag) : Optional.empty();
    }

    Optional<Integer> number(String key, int max) {
        return get(key, text -> {
            if (!text.strip().matches("\\d{1,9}") || Integer.parseInt(text.strip()) > max) {
                throw new BadSettingException("'" + text + "' is not a whole number from 0 to " + max);
            }
            return Integer.parseInt(text.strip());
        });
    }

    /** The constant of that name, in any case, with hyphens for underscores. */
    <E extends Enum<E>> Optional<E> choice(String key, Class<E> type) {
        List<String> words = Arrays.stream(type.getEnumConstants())
                .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
        return get(
                key,
                text -> type.getEnumConstants()[
                        words.indexOf(Spelling.choose("value", text, words.toArray(String[]::new)))]);
    }

    <T> List<T> list(String key, String example, Parser<T> parser) {
        Object value = value(key);
        if (value instanceof TomlArray array) {
            return array.toList().stream()
                    .flatMap(element -> parsed(key, element, parser).stream())
                    .toList();
        }
        if (value != null) {
            reject(key, "write a list, such as " + example);
        }
        return List.of();
    }

    /** A list, or one value that stands for a list of one. */
    <T> List<T> oneOrMore(String key, Parser<T> parser) {
        return value(key) instanceof TomlArray
                ? list(key, "", parser)
                : get(key, parser).stream().toList();
    }

    List<Section> sections(String key, Keys inner) {
        Object value = value(key);
        List<Section> sections = new ArrayList<>();
        if (value instanceof TomlArray array && array.toList().stream().allMatch(TomlTable.class::isInstance)) {
            for (int i = 0; i < array.size(); i++) {
                sections.add(new Section(array.getTable(i), inner, lineOf(array.inputPositionOf(i)), problems));
            }
        } else if (value != null) {
            reject(key, "begin each with the line " + inner + ", and every target below its [[job]]");
        }
        return sections;
    }

    private <T> Optional<T> parsed(String key, Object value, Parser<T> parser) {
        if (!(value instanceof String || value instanceof Long)) {
            reject(key, "write text in double quotes");
            return Optional.empty();
        }
        try {
            return Optional.of(parser.parse(TomlText.restore(value.toString())));
        } catch (IOException | IllegalArgumentException e) {
            reject(key, String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    private @Nullable Object value(String key) {
        return keys.names().contains(key) ? table.get(List.of(key)) : null;
    }

    private int line(String key) {
        return lineOf(table.inputPositionOf(List.of(key)));
    }

    private int lineOf(@Nullable TomlPosition position) {
        return position == null ? firstLine : position.line();
    }
}
