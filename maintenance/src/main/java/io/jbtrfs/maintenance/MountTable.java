package io.jbtrfs.maintenance;

import io.jbtrfs.linux.Sysfs;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Lists this process's mounts of btrfs. Reading it touches none of them. */
public final class MountTable {
    private static final Pattern ESCAPE = Pattern.compile("\\\\([0-3][0-7]{2})");

    private MountTable() {}

    /** A mount point, and the path from the filesystem's top level that it shows. */
    public record Mount(HostPath point, BytePath root) {}

    /** The mounts of the filesystem that a device is a member of. */
    public static List<Mount> mountsOf(DeviceNumber device) throws IOException {
        Set<String> members = membersBeside(device);
        List<Mount> mounts = new ArrayList<>();
        for (Line line : parse(Files.readString(Path.of("/proc/self/mountinfo"), StandardCharsets.ISO_8859_1))) {
            Optional<DeviceNumber> source = BlockDevices.numberOf(line.source);
            if (source.isPresent() && members.contains(nameOf(source.get()))) {
                mounts.add(new Mount(line.point, BytePath.parse(line.root)));
            }
        }
        return mounts;
    }

    /** A mount as mountinfo lists it. The root has no leading slash. */
    record Line(HostPath source, HostPath point, Bytes root) {}

    /** The mounts of btrfs whose root still exists. Each character of the table stands for one byte. */
    static List<Line> parse(String table) {
        List<Line> lines = new ArrayList<>();
        for (String line : table.split("\n", -1)) {
            List<String> fields = List.of(line.split(" ", -1));
            int type = fields.indexOf("-") + 1;
            if (type > 0 && fields.get(type).equals("btrfs") && !fields.get(3).endsWith("//deleted")) {
                lines.add(new Line(
                        new HostPath(unescape(fields.get(type + 1))),
                        new HostPath(unescape(fields.get(4))),
                        unescape(fields.get(3).substring(1))));
            }
        }
        return lines;
    }

    private static Set<String> membersBeside(DeviceNumber device) throws IOException {
        Path filesystem = Sysfs.btrfsWith(nameOf(device)).orElse(null);
        return filesystem == null
                ? Set.of()
                : Sysfs.entriesOf(filesystem.resolve("devices")).stream()
                        .map(member -> String.valueOf(member.getFileName()))
                        .collect(Collectors.toSet());
    }

    private static String nameOf(DeviceNumber device) throws IOException {
        Path link = Sysfs.directoryOf(device);
        return String.valueOf((Files.exists(link) ? link.toRealPath() : link).getFileName());
    }

    private static Bytes unescape(String field) {
        String plain = ESCAPE.matcher(field)
                .replaceAll(
                        escape -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 8))));
        return Bytes.copyOf(plain.getBytes(StandardCharsets.ISO_8859_1));
    }
}
