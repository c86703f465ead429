package io.jbtrfs.jobs.config;

import java.util.HexFormat;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;

/**
 * Reads and quotes TOML that may hold bytes that are not UTF-8, in a comment or a path. The parser wants Unicode, so
 * such bytes pass through it as private-use characters.
 */
public final class TomlText {
    private static final int RAW_BYTES = 0xDC80;
    private static final int STAND_INS = 0x10FE80;

    private TomlText() {}

    /** A string literal. */
    public static String quote(String text) {
        StringBuilder literal = new StringBuilder("\"");
        text.codePoints().forEach(point -> {
            if (point == '"' || point == '\\') {
                literal.append('\\').append((char) point);
            } else if (Character.isISOControl(point)) {
                literal.append("\\u").append(HexFormat.of().toHexDigits((char) point));
            } else {
                literal.appendCodePoint(point);
            }
        });
        return literal.append('"').toString();
    }

    static TomlParseResult parse(String text, Problems problems) throws ConfigurationException {
        TomlParseResult result = Toml.parse(protect(text));
        // The errors after the first are mostly its echoes.
        for (TomlParseError error : result.errors().stream().limit(1).toList()) {
            int line = error.position().line();
            String source = text.lines().skip(line - 1L).findFirst().orElse("");
            problems.add(line, restore(String.valueOf(error.getMessage())) + advice(source));
        }
        problems.throwIfAny();
        return result;
    }

    public static String protect(String text) {
        return shift(text, RAW_BYTES, STAND_INS);
    }

    public static String restore(String parsed) {
        return shift(parsed, STAND_INS, RAW_BYTES);
    }

    private static String advice(String line) {
        if (line.matches(".*[\u2018\u2019\u201C\u201D\u201E].*")) {
            return "; use straight quotes";
        }
        if (line.indexOf('\u00A0') >= 0) {
            return "; the line has a no-break space";
        }
        return line.matches("[^=]*=\\s*[^\\s\"'\\[{][^\"']*") ? "; text goes in double quotes" : "";
    }

    private static String shift(String text, int from, int to) {
        StringBuilder shifted = new StringBuilder(text.length());
        text.codePoints()
                .forEach(point ->
                        shifted.appendCodePoint(point >= from && point < from + 0x80 ? point - from + to : point));
        return shifted.toString();
    }
}
