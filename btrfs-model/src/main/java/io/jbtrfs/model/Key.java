package io.jbtrfs.model;

/** The key of a tree item. Keys sort by their three parts, unsigned. */
public record Key(long objectId, int type, long offset) implements Comparable<Key> {
    public static int compare(long objectId, int type, long offset, long otherId, int otherType, long otherOffset) {
        if (objectId != otherId) {
            return Long.compareUnsigned(objectId, otherId);
        }
        return type != otherType ? Integer.compare(type, otherType) : Long.compareUnsigned(offset, otherOffset);
    }

    @Override
    public int compareTo(Key other) {
        return compare(objectId, type, offset, other.objectId, other.type, other.offset);
    }

    @Override
    public String toString() {
        return "(" + Long.toUnsignedString(objectId) + " " + type + " " + Long.toUnsignedString(offset) + ")";
    }
}
