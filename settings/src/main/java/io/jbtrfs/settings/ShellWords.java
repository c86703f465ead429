package io.jbtrfs.settings;

import io.jbtrfs.model.ByteText;
import java.util.ArrayList;
import java.util.List;

/** Splits a command into words. Quotes and backslashes work as in a shell; nothing is expanded. */
public final class ShellWords {
    private ShellWords() {}

    public static List<String> split(String command) throws BadSettingException {
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        boolean inWord = false;
        boolean escaped = false;
        char quote = 0;
        for (int i = 0; i < command.length(); i++) {
            char c = command.charAt(i);
            boolean separates = !escaped && quote == 0 && Character.isWhitespace(c);
            if (separates) {
                if (inWord) {
                    words.add(word.toString());
                }
                word.setLength(0);
            } else if (escaped) {
                word.append(quote == '"' && c != '"' && c != '\\' ? "\\" : "").append(c);
                escaped = false;
            } else if (c == '\\' && quote != '\'') {
                escaped = true;
            } else if (quote == 0 ? c == '\'' || c == '"' : c == quote) {
                quote = quote == 0 ? c : 0;
            } else {
                word.append(c);
            }
            inWord = !separates;
        }
        if (quote != 0 || escaped) {
            throw new BadSettingException(
                    "the command '" + ByteText.printable(command) + "' ends inside a quote, or in a backslash");
        }
        if (inWord) {
            words.add(word.toString());
        }
        return words;
    }
}
