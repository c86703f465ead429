package io.jbtrfs.it.simulation;

import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Tells what an archive holds by restoring each new stream with age, zstd and stock btrfs. */
final class StockRestore {
    private static final String MANIFEST = ".json";
    private static final Pattern FIRST_COMMAND =
            Pattern.compile("(?:subvol|snapshot) .*? uuid=(\\S+) transid=\\d+(?: parent_uuid=(\\S+))?");

    private record Restored(Bytes bytes, long version, String needs) {}

    private final Path archive;
    private final Path key;
    private final Path scratch;
    private final Map<Long, Restored> restored = new HashMap<>();
    private final Map<String, String> namesByUuid = new HashMap<>();

    /** The scratch directory is the top of a btrfs. */
    StockRestore(Path archive, Path key, Path scratch) {
        this.archive = archive;
        this.key = key;
        this.scratch = scratch;
    }

    Path streamOf(String name) {
        return archive.resolve(name + ".btrfs.zst.age");
    }

    /** A stream is intact for as long as it has the bytes that were restored. */
    List<World.Entry> contents() throws IOException {
        // A stream is written after the one that it needs, and btrfs numbers its inodes in order.
        SortedMap<Long, String> names = new TreeMap<>();
        for (String file : Trees.names(archive)) {
            if (file.endsWith(MANIFEST) && !file.startsWith(".")) {
                String name = file.substring(0, file.length() - MANIFEST.length());
                names.put((Long) Files.getAttribute(streamOf(name), "unix:ino"), name);
            }
        }
        List<World.Entry> entries = new ArrayList<>();
        for (Map.Entry<Long, String> stream : names.entrySet()) {
            String name = stream.getValue();
            byte[] bytes = Files.readAllBytes(streamOf(name));
            if (!restored.containsKey(stream.getKey())) {
                restored.put(stream.getKey(), restore(name, Bytes.copyOf(bytes)));
            }
            Restored known = restored.get(stream.getKey());
            entries.add(new World.Entry(
                    name, known.version(), known.needs(), known.bytes().equals(Bytes.copyOf(bytes))));
        }
        return entries;
    }

    private Restored restore(String name, Bytes bytes) throws IOException {
        Path into = Files.createTempDirectory(scratch, "restored");
        String dump = Program.shell(into, """
                        age -d -i "$1" "$2" | zstd -d > stream
                        btrfs -q receive -f stream .
                        btrfs receive --dump -f stream
                        """, key, streamOf(name)).check().out();
        MatchResult first = FIRST_COMMAND.matcher(dump).results().findFirst().orElseThrow();
        namesByUuid.put(first.group(1), name);
        return new Restored(bytes, RealWorld.versionIn(into.resolve(name)), namesByUuid.get(first.group(2)));
    }
}
