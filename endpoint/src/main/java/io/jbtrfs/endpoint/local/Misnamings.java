package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Recognises a path that was meant as another kind of location, and says how to write that. */
final class Misnamings {
    /** A colon before a digit is more likely part of a time in a snapshot's name. */
    private static final Pattern SCP_STYLE =
            Pattern.compile("(?s)(?!(?:ssh|jbtrfs|s3):)((?:\\w[\\w.+-]*@)?(?:\\w[\\w.-]*|\\[[\\w:.%]+])):(?!\\d)(.*)");

    private static final Pattern ARCHIVED_STREAM = Pattern.compile("(?s)(.+)\\.btrfs\\.zst(?:\\.age)?");

    /** The inode number of the empty directory that a snapshot has in place of a nested subvolume. */
    private static final long STUB_INODE = 2;

    private Misnamings() {}

    /** Fails for scp's {@code [user@]host:path}, unless its first name exists here. */
    static void requireNoHost(HostPath path, UnaryOperator<String> adviceForLocation) throws IOException {
        String text = path.bytes().toLosslessText();
        Matcher scp = SCP_STYLE.matcher(text);
        if (scp.matches() && !HostFiles.mayExist(HostPath.of(text.split("/", 2)[0]))) {
            String far = scp.group(2);
            String location = "ssh://" + scp.group(1) + (far.startsWith("/") ? far : "/ABSOLUTE/PATH");
            throw new IOException("'" + path + "' does not exist on this machine; "
                    + adviceForLocation.apply(ByteText.printable(location)));
        }
    }

    /** Fails if the directory has a stream with its manifest, as an archive does. */
    static void requireNoArchive(Fd directory, HostPath path) throws IOException {
        Set<String> names = directory.list().stream()
                .map(name -> name.bytes().toLosslessText())
                .collect(Collectors.toSet());
        if (names.stream()
                .map(ARCHIVED_STREAM::matcher)
                .anyMatch(stream -> stream.matches() && names.contains(stream.group(1) + ".json"))) {
            throw new IOException(
                    "'" + path + "' holds an archive; on the machine that has it, name it as 'archive:" + path + "'");
        }
    }

    /** Fails if the path names a snapshot of an archive, or its stream. */
    static void requireNoArchivedSnapshot(HostPath path) throws IOException {
        String text = path.bytes().toLosslessText();
        Matcher stream = ARCHIVED_STREAM.matcher(text);
        String snapshot = stream.matches() ? stream.group(1) : text;
        if (Stream.of(".btrfs.zst", ".btrfs.zst.age").anyMatch(suffix -> isFile(snapshot + suffix))
                && isFile(snapshot + ".json")) {
            throw new IOException(
                    "'" + path + "' is part of an archive; on the machine that has it, name it as 'archive:"
                            + ByteText.printable(snapshot) + "'");
        }
    }

    private static boolean isFile(String path) {
        try {
            return Stat.of(HostPath.of(path)).type() == FileType.REGULAR;
        } catch (IOException _) {
            return false;
        }
    }

    static void requireNoStub(Fd located, HostPath path) throws IOException {
        if (located.stat().inode() == STUB_INODE) {
            throw new IOException("'" + path + "' lies inside a snapshot, where it is an empty stand-in for a nested"
                    + " subvolume; name a snapshot of that subvolume, or another directory");
        }
    }

    /** Unless it is an archive, it may be a bare mount point, and so counts as missing. */
    static IOException notOnBtrfs(Fd located, HostPath path) throws IOException {
        try (Fd directory = located.reopenDirectory()) {
            requireNoArchive(directory, path);
        } catch (ErrnoException _) {
            // What we may not read is no btrfs either.
        }
        return new MissingLocationException(
                "'" + path + "' is not on a btrfs filesystem; is its disk mounted? Snapshots"
                        + " stay on their subvolume's filesystem. A target on another can be an image that 'jbtrfs image create'"
                        + " has made there or, on the sending machine, an archive, as 'archive:" + path + "'");
    }
}
