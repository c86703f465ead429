package io.jbtrfs.packaging;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.vafer.jdeb.Console;
import org.vafer.jdeb.DataConsumer;
import org.vafer.jdeb.DebMaker;
import org.vafer.jdeb.PackagingException;
import org.vafer.jdeb.shaded.commons.compress.archivers.tar.TarArchiveEntry;
import org.vafer.jdeb.shaded.commons.compress.archivers.tar.TarConstants;
import org.vafer.jdeb.utils.MapVariableResolver;

/** Packs a directory as a .deb, with root as the owner and every mtime as it is. It needs no Debian tool. */
public final class Deb {
    private Deb() {}

    /** Takes the version, the architecture, the directory of control files, the root to pack, and the file to write. */
    public static void main(String[] args) throws PackagingException {
        DebMaker maker = new DebMaker(new OnlyWarnings(), List.of(data -> addTree(Path.of(args[3]), data)), List.of());
        maker.setResolver(new MapVariableResolver(Map.of("version", args[0], "architecture", args[1])));
        maker.setControl(new File(args[2]));
        maker.setDeb(new File(args[4]));
        maker.setCompression("gzip");
        maker.validate();
        maker.makeDeb();
    }

    private static final class OnlyWarnings implements Console {
        @Override
        public void debug(String message) {}

        @Override
        public void info(String message) {}

        @Override
        public void warn(String message) {
            System.err.println("WARNING: " + message);
        }
    }

    private static void addTree(Path root, DataConsumer data) throws IOException {
        try (Stream<Path> tree = Files.walk(root)) {
            for (Path path : tree.skip(1).sorted().toList()) {
                String name = "./" + root.relativize(path);
                if (Files.isSymbolicLink(path)) {
                    TarArchiveEntry link = entry(path, name, TarConstants.LF_SYMLINK);
                    link.setLinkName(Files.readSymbolicLink(path).toString());
                    data.onEachLink(link);
                } else if (Files.isDirectory(path)) {
                    data.onEachDir(entry(path, name + "/", TarConstants.LF_DIR));
                } else {
                    TarArchiveEntry file = entry(path, name, TarConstants.LF_NORMAL);
                    file.setSize(Files.size(path));
                    try (InputStream contents = Files.newInputStream(path)) {
                        data.onEachFile(contents, file);
                    }
                }
            }
        }
    }

    private static TarArchiveEntry entry(Path path, String name, byte type) throws IOException {
        TarArchiveEntry entry = new TarArchiveEntry(name, type);
        entry.setNames("root", "root");
        entry.setMode((int) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS));
        entry.setModTime(Files.getLastModifiedTime(path, LinkOption.NOFOLLOW_LINKS));
        return entry;
    }
}
