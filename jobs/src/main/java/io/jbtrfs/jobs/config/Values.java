package io.jbtrfs.jobs.config;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.DatedName;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the kinds of value that need more than a library's parser. */
final class Values {
    private static final Pattern SCP_STYLE = Pattern.compile("([\\w.@-]+):(/.*)");

    private Values() {}

    /** A timer has no working directory, so paths are absolute. */
    static Location location(String text) throws BadSettingException {
        Location location = Location.parse(Bytes.of(text));
        if (!location.path().isAbsolute()) {
            Matcher scp = SCP_STYLE.matcher(text);
            throw new BadSettingException("'" + text + "' is not an absolute path"
                    + (scp.matches() ? "; did you mean 'ssh://" + scp.group(1) + scp.group(2) + "'?" : ""));
        }
        return location.withPath(location.path().normalized());
    }

    static HostPath localPath(String text) throws BadSettingException {
        if (location(text) instanceof Location.Local(HostPath path)) {
            return path;
        }
        throw new BadSettingException("'" + text + "' must be a path on this machine");
    }

    static HostPath existingFile(String text) throws BadSettingException {
        HostPath path = localPath(text);
        requireExisting(path);
        return path;
    }

    static HostPath fileInExistingDirectory(String text) throws BadSettingException {
        HostPath path = localPath(text);
        requireExisting(HostFiles.parent(path));
        return path;
    }

    /** A path below a subvolume, given in full or from its top. */
    static BytePath below(HostPath subvolume, String text) throws IOException {
        BytePath path = withoutRoot(HostPath.of(text));
        BytePath top = text.startsWith("/") ? withoutRoot(subvolume) : BytePath.TOP;
        if (!path.isWithin(top) || path.equals(top)) {
            throw new BadSettingException("'" + text + "' is not below '" + subvolume + "'");
        }
        return path.relativeTo(top);
    }

    static Bytes series(String text) throws IOException {
        if (text.isEmpty()) {
            throw new BadSettingException("it is empty");
        }
        Name name = Name.parse(Bytes.of(text));
        if (name.isReserved() || name.bytes().length() > DatedName.MAX_SERIES_LENGTH) {
            throw new BadSettingException("a snapshot's name cannot start with '.jbtrfs-', or have more than "
                    + DatedName.MAX_SERIES_LENGTH + " bytes before its stamp");
        }
        return name.bytes();
    }

    static String jobName(String text) throws IOException {
        if (!StandardCharsets.UTF_8.newEncoder().canEncode(text)) {
            throw new BadSettingException("'" + text + "' is not UTF-8: save the file as UTF-8");
        }
        if (!ByteText.printable(text).equals(text) || !text.strip().equals(text)) {
            throw new BadSettingException("'" + text + "' has a control or invisible character, or a space at one end");
        }
        series(text);
        return text;
    }

    static String argument(String text) throws BadSettingException {
        if (text.indexOf('\0') >= 0) {
            throw new BadSettingException("'" + text + "' has a NUL");
        }
        return text;
    }

    private static void requireExisting(HostPath path) throws BadSettingException {
        if (!HostFiles.mayExist(path)) {
            throw new BadSettingException("'" + path + "' does not exist" + Problems.suggestion(path));
        }
    }

    private static BytePath withoutRoot(HostPath path) throws IOException {
        Bytes bytes = path.normalized().bytes();
        return BytePath.parse(bytes.slice(path.isAbsolute() ? 1 : 0, bytes.length()));
    }
}
