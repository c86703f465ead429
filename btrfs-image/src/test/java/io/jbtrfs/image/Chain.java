package io.jbtrfs.image;

import io.jbtrfs.image.cow.WriteLimits;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.FileLayout;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;

/** Receives a chain of snapshots with seeded changes to a flat directory, and knows what each must hold. */
final class Chain {
    /** So small that a few hundred files make the writer spill and commit along the way. */
    static final WriteLimits TIGHT = new WriteLimits(128 << 10, 192 << 10, 512 << 10, 1 << 20);

    private final Random random;
    private final Map<Name, Map<Bytes, Bytes>> expected = new HashMap<>();
    private int files;

    Chain(long seed) {
        random = new Random(seed);
    }

    static Volume top(Image image) throws IOException {
        return image.volume(BytePath.TOP, Volume.Reach.MOUNT, false);
    }

    static Identity identity(Name name) {
        return new Identity(name, UUID.nameUUIDFromBytes(name.bytes().toArray()), 1, null);
    }

    void receive(Volume volume, Name name, Name parent, int changes) throws IOException {
        Map<Bytes, Bytes> contents = new TreeMap<>(expected.getOrDefault(parent, Map.of()));
        expected.put(name, contents);
        Subvolume base =
                parent == null ? null : volume.find(identity(parent).uuid()).getFirst();
        try (Draft draft = volume.begin(identity(name), base)) {
            for (int i = 0; i < changes; i++) {
                change(draft, contents);
                if (i == changes / 3 || i == changes / 2) {
                    draft.checkpoint(Bytes.of("after " + i));
                }
            }
            draft.publish();
        }
    }

    private void change(Draft draft, Map<Bytes, Bytes> contents) throws IOException {
        Bytes old = Bytes.of("file " + random.nextInt(files + 1));
        int kind = contents.containsKey(old) ? random.nextInt(10) : 0;
        Bytes name = kind < 7 ? Bytes.of("file " + files++) : old;
        BytePath path = BytePath.parse(name);
        byte[] data = kind < 7 ? new byte[0] : contents.get(old).toArray();
        if (kind < 7) {
            draft.createFile(path);
        }
        if (kind == 6) {
            draft.cloneRange(path, 0, 0, new Draft.CloneSource(null, BytePath.parse(old), 0));
            data = contents.get(old).toArray();
        } else if (kind == 7) {
            draft.unlink(path);
            contents.remove(name);
            return;
        } else {
            byte[] piece = new byte[1 + random.nextInt(random.nextInt(4) == 0 ? 20_000 : 1500)];
            if (random.nextBoolean()) {
                random.nextBytes(piece);
            }
            int offset = kind < 7 ? 0 : random.nextInt(data.length + 5000);
            draft.write(path, offset, ByteBuffer.wrap(piece));
            data = Arrays.copyOf(data, Math.max(data.length, offset + piece.length));
            System.arraycopy(piece, 0, data, offset, piece.length);
        }
        contents.put(name, Bytes.copyOf(data));
    }

    /** Checks every snapshot that the volume shows, and gives their names. */
    Set<Name> verify(Volume volume) throws IOException {
        Set<Name> names = new TreeSet<>();
        for (Subvolume subvolume : volume.list()) {
            try (Snapshot snapshot = volume.open(subvolume)) {
                if (!read(snapshot).equals(expected.get(subvolume.name()))) {
                    throw new AssertionError(subvolume.name() + " has the wrong contents");
                }
            }
            names.add(subvolume.name());
        }
        return names;
    }

    /** The first MiB of each file in the top directory. */
    static Map<Bytes, Bytes> read(Snapshot snapshot) throws IOException {
        Map<Bytes, Bytes> contents = new TreeMap<>();
        ItemCursor entries = snapshot.items();
        ItemCursor items = snapshot.items();
        try (ExtentReader reader = snapshot.openReader();
                ExtentCodec codec = new ExtentCodec()) {
            for (boolean more = entries.seek(ObjectId.TOP_DIRECTORY, ItemType.DIR_INDEX, 0);
                    more && entries.objectId() == ObjectId.TOP_DIRECTORY;
                    more = entries.next()) {
                for (DirectoryEntry entry : DirectoryEntry.readAll(entries)) {
                    byte[] data = new byte
                            [(int) Math.min(
                                    1 << 20,
                                    Inode.require(items, entry.target()).item().size())];
                    FileLayout layout = new FileLayout(items, entry.target());
                    for (int at = 0, length; at < data.length; at += length) {
                        FileExtent extent = layout.at(at);
                        length = (int) Math.min(extent.end(), data.length) - at;
                        if (extent instanceof FileExtent.Regular regular) {
                            reader.readDecoded(entry.target(), regular, at, ByteBuffer.wrap(data, at, length));
                        } else if (extent
                                instanceof FileExtent.Inline(Compression compression, int size, Bytes stored)) {
                            ByteBuffer plain = compression == Compression.NONE
                                    ? stored.asBuffer()
                                    : codec.decode(
                                            Encoding.of(compression, snapshot.sectorSize()), stored.asBuffer(), size);
                            plain.get(data, 0, length);
                        }
                    }
                    contents.put(entry.name(), Bytes.copyOf(data));
                }
            }
        }
        return contents;
    }
}
