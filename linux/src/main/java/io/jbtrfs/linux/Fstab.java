package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the mount points in the file that mount(8) reads: /etc/fstab, or what LIBMOUNT_FSTAB names. */
public final class Fstab {
    private static final int MAX_SIZE = 1 << 20;
    private static final Pattern ENTRY = Pattern.compile("(?dm)^[ \\t]*[^#\\s]\\S*[ \\t]+(/\\S*)");
    private static final Pattern ESCAPE = Pattern.compile("\\\\([01][0-7]{2})");

    private Fstab() {}

    /** The nearest mount point at or above a path, other than the root. The path need not exist. */
    public static Optional<HostPath> mountPointOf(HostPath path) {
        Set<HostPath> points = Set.copyOf(mountPointsIn(text()));
        for (HostPath at = path; !HostFiles.parent(at).equals(at); at = HostFiles.parent(at)) {
            if (points.contains(at) || points.contains(HostFiles.realPath(at))) {
                return Optional.of(at);
            }
        }
        return Optional.empty();
    }

    static List<HostPath> mountPointsIn(String text) {
        return ENTRY.matcher(text)
                .results()
                .map(entry -> ESCAPE.matcher(entry.group(1))
                        .replaceAll(octal ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(octal.group(1), 8)))))
                .map(point -> HostPath.of(point).normalized())
                .toList();
    }

    private static String text() {
        HostPath path = HostPath.of(System.getenv().getOrDefault("LIBMOUNT_FSTAB", "/etc/fstab"));
        try (Fd file = Fd.open(path, Open.READ)) {
            ByteBuffer contents = ByteBuffer.allocate((int) Math.min(file.stat().size(), MAX_SIZE));
            return Bytes.copyOf(contents.array(), 0, file.readAt(contents, 0)).toLosslessText();
        } catch (IOException _) {
            return "";
        }
    }
}
