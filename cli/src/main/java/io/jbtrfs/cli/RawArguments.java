package io.jbtrfs.cli;

import io.jbtrfs.model.Bytes;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** Recovers the bytes of the program's arguments from the kernel, because the JVM's decoding by locale loses some. */
final class RawArguments {
    private RawArguments() {}

    static List<String> recover(String[] decoded) {
        if (isAscii(decoded)) {
            return List.of(decoded);
        }
        try (InputStream in = new FileInputStream("/proc/self/cmdline")) {
            return recover(decoded, Bytes.copyOf(in.readAllBytes()));
        } catch (IOException _) {
            return List.of(decoded);
        }
    }

    /** The kernel's line has the JVM's own arguments first, and ends each argument with a NUL. */
    static List<String> recover(String[] decoded, Bytes line) {
        List<String> all = new ArrayList<>();
        for (int from = 0, end; (end = line.indexOf('\0', from)) >= 0; from = end + 1) {
            all.add(line.slice(from, end).toLosslessText());
        }
        return all.size() < decoded.length ? List.of(decoded) : all.subList(all.size() - decoded.length, all.size());
    }

    private static boolean isAscii(String[] arguments) {
        for (String argument : arguments) {
            for (int i = 0; i < argument.length(); i++) {
                if (argument.charAt(i) > 127 || argument.charAt(i) == '?') {
                    return false;
                }
            }
        }
        return true;
    }
}
