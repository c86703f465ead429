package io.jbtrfs.archive.store.s3;

import io.jbtrfs.settings.BadSettingException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the quotes and false spaces that a setting picks up when it is pasted. No message shows the value. */
final class PastedText {
    /** DCA0 stands for the byte that is a no-break space in Windows' code pages. */
    private static final String NO_BREAK = "[\\u00A0\\u2007\\u202F\\x{DCA0}]";

    private static final String ZERO_WIDTH = "[\\u00AD\\u200B-\\u200F\\u2060\\uFEFF]";
    private static final Pattern FALSE_SPACE = Pattern.compile("(" + NO_BREAK + ")|" + ZERO_WIDTH);
    private static final Pattern QUOTED =
            Pattern.compile("[\"'`\\u201A\\u201E\\p{Pi}\\p{Pf}].*[\"'`\\p{Pi}\\p{Pf}][,;]?");

    private PastedText() {}

    /** A true space at the start of a line would make it continue the line before. */
    static String cleaned(String text) {
        return text.replaceAll(ZERO_WIDTH, "")
                .replaceAll("(?m)^" + NO_BREAK + "+", "")
                .replaceAll(NO_BREAK, " ");
    }

    static boolean hasFalseSpace(String text) {
        return FALSE_SPACE.matcher(text).find();
    }

    static void requireTrueSpaces(String where, String text) throws BadSettingException {
        Matcher found = FALSE_SPACE.matcher(text);
        if (found.find()) {
            throw new BadSettingException(where + " has "
                    + (found.group(1) != null ? "a no-break space" : "an invisible character") + " at position "
                    + (found.start() + 1) + "; remove it");
        }
    }

    static void requireUnquoted(String where, String value) throws BadSettingException {
        if (QUOTED.matcher(value).matches()) {
            throw new BadSettingException(where + " is in quotes, which count as part of its value; remove them");
        }
    }
}
