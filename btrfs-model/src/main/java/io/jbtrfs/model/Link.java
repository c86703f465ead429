package io.jbtrfs.model;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One name of an inode: the directory's inode number, and the name in it. */
public record Link(long directory, Name name) implements Comparable<Link> {
    /** Adds the names in an INODE_REF or INODE_EXTREF item. */
    static void readAll(ItemCursor item, List<Link> links) throws IOException {
        boolean extended = item.type() == ItemType.INODE_EXTREF;
        int header = extended ? 18 : 10;
        byte[] bytes = item.buffer();
        for (int used = 0; used < item.size(); ) {
            item.requireSize((long) used + header);
            int at = item.start() + used;
            int length = LittleEndian.u16(bytes, at + header - 2);
            used += header + length;
            item.requireSize(used);
            long directory = extended ? LittleEndian.i64(bytes, at) : item.offset();
            links.add(new Link(directory, Name.parse(Bytes.copyOf(bytes, at + header, length))));
        }
    }

    @Override
    public int compareTo(Link other) {
        return directory != other.directory ? Long.compare(directory, other.directory) : name.compareTo(other.name);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Link that && directory == that.directory && name.equals(that.name);
    }

    /** A record's own hash would make numbered names in neighbouring directories collide. */
    @Override
    public int hashCode() {
        return Long.hashCode(directory * 0x9E37_79B9_7F4A_7C15L) + name.hashCode();
    }
}
