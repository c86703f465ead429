package io.jbtrfs.model;

import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put16;
import static io.jbtrfs.model.LittleEndian.put64;
import static io.jbtrfs.model.LittleEndian.u16;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Where a subvolume has its name: the body of both its ROOT_REF and its ROOT_BACKREF. */
public record RootLink(long parent, long child, long directory, long index, Name name) {
    private static final int HEADER = 18;

    /** Empty for the top level, and for a subvolume that has no name. The cursor is one over the root tree. */
    public static Optional<RootLink> find(ItemCursor roots, long subvolume) throws IOException {
        return roots.seek(subvolume, ItemType.ROOT_BACKREF, 0) && roots.isAt(subvolume, ItemType.ROOT_BACKREF)
                ? Optional.of(read(roots))
                : Optional.empty();
    }

    public static RootLink read(ItemCursor item) throws IOException {
        item.requireSize(HEADER);
        byte[] bytes = item.buffer();
        int at = item.start();
        int length = u16(bytes, at + 16);
        item.requireSize((long) HEADER + length);
        boolean forward = item.type() == ItemType.ROOT_REF;
        return new RootLink(
                forward ? item.objectId() : item.offset(),
                forward ? item.offset() : item.objectId(),
                i64(bytes, at),
                i64(bytes, at + 8),
                Name.parse(Bytes.copyOf(bytes, at + HEADER, length)));
    }

    public byte[] encode() {
        byte[] item = new byte[HEADER + name.bytes().length()];
        put64(item, 0, directory);
        put64(item, 8, index);
        put16(item, 16, name.bytes().length());
        name.bytes().writeTo(ByteBuffer.wrap(item).position(HEADER));
        return item;
    }
}
