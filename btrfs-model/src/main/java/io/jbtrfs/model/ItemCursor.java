package io.jbtrfs.model;

import java.io.IOException;

/**
 * Walks one tree's items in key order. It starts nowhere: call {@link #seek} first. The accessors hold only after a
 * move that returned true, and until the next move. One thread at a time; it owns nothing that needs closing.
 */
public interface ItemCursor {
    /** Moves, in either direction, to the first item at or after the key. Cheap when that is near. */
    boolean seek(long objectId, int type, long offset) throws IOException;

    boolean next() throws IOException;

    long objectId();

    int type();

    long offset();

    /** The array that holds the item's body, at {@link #start}. Borrowed: do not change or keep it. */
    byte[] buffer();

    int start();

    int size();

    default boolean isAt(long objectId, int type) {
        return objectId() == objectId && type() == type;
    }

    /** Refuses an item that is too short for what is about to be read from it. */
    default void requireSize(long least) throws DamagedException {
        if (size() < least) {
            throw new DamagedException(
                    "item " + new Key(objectId(), type(), offset()) + " has " + size() + " bytes, but needs " + least);
        }
    }
}
