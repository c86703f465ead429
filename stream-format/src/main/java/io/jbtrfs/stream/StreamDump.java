package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Timestamp;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.SignStyle;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Optional;

/**
 * The lines of {@code btrfs receive --dump}, as current btrfs-progs prints them. Every name and value is escaped, so a
 * line is printable ASCII. A dump remembers the current subvolume: give it all commands, in order.
 */
public final class StreamDump {
    private static final int NAME_COLUMNS = 16;
    private static final int PATH_COLUMNS = 32;
    private static final String ESCAPED = "\007\b\033\f\n\r\t\013 \\";
    private static final String ESCAPES = "abefnrtv \\";

    private final DateTimeFormatter timeFormat;
    private String subvolume = ".";

    /** A dump that shows times in the given zone. */
    public StreamDump(ZoneId zone) {
        timeFormat = new DateTimeFormatterBuilder()
                .appendValue(ChronoField.YEAR, 1, 10, SignStyle.NORMAL)
                .appendPattern("-MM-dd'T'HH:mm:ssxx")
                .toFormatter(Locale.ROOT)
                .withZone(zone);
    }

    /** The command's line, without a line break. {@link Command.End} has none. */
    public Optional<String> line(Command command) {
        if (command instanceof Command.End) {
            return Optional.empty();
        }
        boolean startsSubvolume = command instanceof Command.Subvol || command instanceof Command.Snapshot;
        if (startsSubvolume) {
            subvolume = "./" + escape(command.path());
        }
        String path = startsSubvolume ? subvolume : inSubvolume(command.path());
        String start = pad(Commands.nameOf(command), NAME_COLUMNS);
        String fields = fields(command);
        return Optional.of(fields.isEmpty() ? start + path : start + pad(path, PATH_COLUMNS) + fields);
    }

    private String fields(Command command) {
        return switch (command) {
            case Command.Mkfile _,
                    Command.Mkdir _,
                    Command.Mkfifo _,
                    Command.Mksock _,
                    Command.Unlink _,
                    Command.Rmdir _,
                    Command.End _ -> "";
            case Command.Subvol c -> "uuid=" + c.uuid() + " transid=" + unsigned(c.transid());
            case Command.Snapshot c ->
                "uuid=" + c.uuid() + " transid=" + unsigned(c.transid()) + " parent_uuid=" + c.parentUuid()
                        + " parent_transid=" + unsigned(c.parentTransid());
            case Command.Mknod c -> "mode=" + Long.toOctalString(c.mode()) + " dev=0x" + Long.toHexString(c.rdev());
            case Command.Symlink c -> "dest=" + escape(c.target());
            case Command.Rename c -> "dest=" + inSubvolume(c.to());
            case Command.Link c -> "dest=" + escape(c.existing());
            case Command.SetXattr c ->
                "name=" + escape(c.name()) + " " + escape(c.value()) + " len="
                        + c.value().length();
            case Command.RemoveXattr c -> "name=" + escape(c.name());
            case Command.Write c -> range(c.offset(), c.data().remaining());
            case Command.Clone c ->
                range(c.offset(), c.length()) + " from=" + inSubvolume(c.sourcePath()) + " clone_offset="
                        + unsigned(c.sourceOffset());
            case Command.Truncate c -> "size=" + unsigned(c.size());
            case Command.Chmod c -> "mode=" + Long.toOctalString(c.mode());
            case Command.Chown c -> "gid=" + unsigned(c.gid()) + " uid=" + unsigned(c.uid());
            case Command.Utimes c ->
                "atime=" + time(c.atime()) + " mtime=" + time(c.mtime()) + " ctime=" + time(c.ctime());
            case Command.UpdateExtent c -> range(c.offset(), c.length());
            case Command.Fallocate c -> "mode=" + c.mode() + " " + range(c.offset(), c.length());
            // Decimal after "0x" is what stock prints, and so what its readers parse.
            case Command.Fileattr c -> "fileattr=0x" + unsigned(c.flags());
            case Command.EncodedWrite c ->
                range(c.offset(), c.data().remaining()) + " unencoded_file_len=" + unsigned(c.length())
                        + " unencoded_len=" + unsigned(c.decodedSize()) + " unencoded_offset="
                        + unsigned(c.decodedOffset())
                        + " compression=" + Integer.toUnsignedString(c.compression()) + " encryption="
                        + Integer.toUnsignedString(c.encryption());
            case Command.EnableVerity c ->
                "algorithm=" + c.algorithm() + " block_size=" + Integer.toUnsignedString(c.blockSize()) + " salt_len="
                        + c.salt().length() + " sig_len=" + c.signature().length();
        };
    }

    private String inSubvolume(Bytes path) {
        return subvolume + "/" + escape(path);
    }

    private String time(Timestamp time) {
        try {
            return timeFormat.format(Instant.ofEpochSecond(time.seconds()));
        } catch (DateTimeException beyondAnyCalendar) {
            return "@" + time.seconds();
        }
    }

    private static String range(long offset, long length) {
        return "offset=" + unsigned(offset) + " len=" + unsigned(length);
    }

    private static String unsigned(long number) {
        return Long.toUnsignedString(number);
    }

    private static String pad(String text, int columns) {
        return text + " ".repeat(Math.max(1, columns - text.length()));
    }

    private static String escape(Bytes bytes) {
        StringBuilder out = new StringBuilder(bytes.length());
        for (int i = 0; i < bytes.length(); i++) {
            int c = Byte.toUnsignedInt(bytes.at(i));
            if (c > ' ' && c <= '~' && c != '\\') {
                out.append((char) c);
            } else if (ESCAPED.indexOf(c) >= 0) {
                out.append('\\').append(ESCAPES.charAt(ESCAPED.indexOf(c)));
            } else {
                out.append('\\').append(c >> 6).append(c >> 3 & 7).append(c & 7);
            }
        }
        return out.toString();
    }
}
