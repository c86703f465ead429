package io.jbtrfs.packaging;

import java.util.Locale;

/** Builds a man page in roff. */
final class Roff {
    private final StringBuilder page = new StringBuilder();

    Roff(String name, int section, String version, String summary) {
        // The first line has man run tbl. Options and paths must be neither hyphenated nor stretched.
        line("'\\\" t");
        line(".TH \"%s\" %d \"\" \"jbtrfs %s\" \"jbtrfs manual\""
                .formatted(name.toUpperCase(Locale.ROOT), section, version));
        line(".nr HY 0").line(".nh").line(".ds AD l").line(".ad l");
        section("Name").line(escape(name + " - " + summary));
    }

    /** Adds a line that is roff already. */
    Roff line(String roff) {
        page.append(roff).append('\n');
        return this;
    }

    Roff section(String title) {
        return line(".SH " + escape(title.toUpperCase(Locale.ROOT)));
    }

    Roff paragraph(String roff) {
        return line(".PP").line(roff);
    }

    Roff item(String term, String meaning) {
        return line(".TP").line(term).line(meaning);
    }

    Roff verbatim(String text) {
        line(".PP").line(".EX");
        text.lines().forEach(each -> line(escape(each)));
        return line(".EE");
    }

    static String bold(String text) {
        return "\\fB" + escape(text) + "\\fR";
    }

    static String italic(String text) {
        return "\\fI" + escape(text) + "\\fR";
    }

    /** Text that prints as it is, so that it can be pasted into a shell, and that no line takes for a request. */
    static String escape(String text) {
        StringBuilder roff = new StringBuilder(text.startsWith(".") || text.startsWith("T}") ? "\\&" : "");
        text.codePoints()
                .forEach(character -> roff.append(
                        switch (character) {
                            case '\\' -> "\\e";
                            case '-' -> "\\-";
                            case '\'' -> "\\(aq";
                            case '"' -> "\\(dq";
                            case '`' -> "\\(ga";
                            case '^' -> "\\(ha";
                            case '~' -> "\\(ti";
                            case '\n' -> " ";
                            default ->
                                character < 127 ? Character.toString(character) : "\\[u%04X]".formatted(character);
                        }));
        return roff.toString();
    }

    @Override
    public String toString() {
        return page.toString();
    }
}
