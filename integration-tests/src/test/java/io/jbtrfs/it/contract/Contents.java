package io.jbtrfs.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.FileLayout;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Snapshot;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** All of a small snapshot, read into memory through {@link Snapshot}. */
final class Contents {
    private final SortedMap<String, Inode> inodes = new TreeMap<>();
    private final Map<Long, byte[]> data = new HashMap<>();
    private final Map<Long, List<FileExtent.Regular>> extents = new HashMap<>();

    Contents(Snapshot snapshot) throws IOException {
        try (ExtentReader reader = snapshot.openReader();
                ExtentCodec codec = new ExtentCodec()) {
            add(snapshot, "", ObjectId.TOP_DIRECTORY);
            ItemCursor cursor = snapshot.items();
            for (Inode inode : inodes.values()) {
                if (inode.item().type() == FileType.SYMLINK) {
                    data.put(inode.number(), inode.readTarget(cursor).toArray());
                } else if (inode.item().type() == FileType.REGULAR) {
                    readFile(inode, new FileLayout(cursor, inode.number()), reader, codec, snapshot.sectorSize());
                }
            }
        }
    }

    private void add(Snapshot snapshot, String path, long number) throws IOException {
        ItemCursor cursor = snapshot.items();
        inodes.put(path, Inode.require(cursor, number));
        for (boolean more = cursor.seek(number, ItemType.DIR_INDEX, 0);
                more && cursor.objectId() == number && cursor.type() == ItemType.DIR_INDEX;
                more = cursor.next()) {
            DirectoryEntry entry = DirectoryEntry.readAll(cursor).getFirst();
            if (!entry.isSubvolume()) {
                add(snapshot, Editor.join(path, entry.name().toLosslessText()), entry.target());
            }
        }
    }

    private void readFile(Inode inode, FileLayout layout, ExtentReader reader, ExtentCodec codec, int sectorSize)
            throws IOException {
        byte[] bytes = new byte[Math.toIntExact(inode.item().size())];
        List<FileExtent.Regular> regular = new ArrayList<>();
        for (int at = 0; at < bytes.length; ) {
            FileExtent extent = layout.at(at);
            int length = (int) (Math.min(extent.end(), bytes.length) - at);
            switch (extent) {
                case FileExtent.Hole _ -> {}
                case FileExtent.Inline(Compression compression, int size, Bytes stored) -> {
                    ByteBuffer plain = compression == Compression.NONE
                            ? stored.asBuffer()
                            : codec.decode(Encoding.of(compression, sectorSize), stored.asBuffer(), size);
                    plain.get(bytes, at, length);
                }
                case FileExtent.Regular stored -> {
                    ByteBuffer plain = ByteBuffer.allocateDirect(length);
                    reader.readDecoded(inode.number(), stored, at, plain);
                    plain.get(0, bytes, at, length);
                    regular.add(stored);
                }
            }
            at += length;
        }
        data.put(inode.number(), bytes);
        extents.put(inode.number(), regular);
    }

    /** Without the top directory. */
    Set<String> paths() {
        return inodes.tailMap("\0").keySet();
    }

    Inode inode(String path) {
        assertThat(inodes).containsKey(path);
        return inodes.get(path);
    }

    InodeItem item(String path) {
        return inode(path).item();
    }

    /** A file's contents or a symlink's target. */
    byte[] data(String path) {
        return data.get(inode(path).number());
    }

    List<FileExtent.Regular> extents(String path) {
        return extents.get(inode(path).number());
    }

    long dataBytes(String path) {
        return extents(path).stream()
                .mapToLong(extent -> extent.end() - extent.start())
                .sum();
    }
}
