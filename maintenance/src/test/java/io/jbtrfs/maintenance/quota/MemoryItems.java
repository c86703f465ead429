package io.jbtrfs.maintenance.quota;

import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Key;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A tree's items in memory, and a cursor over them. */
final class MemoryItems implements ItemCursor {
    private final NavigableMap<Key, byte[]> items = new TreeMap<>();
    private Key at;

    void put(long objectId, int type, long offset, byte[] body) {
        items.put(new Key(objectId, type, offset), body);
    }

    @Override
    public boolean seek(long objectId, int type, long offset) {
        at = items.ceilingKey(new Key(objectId, type, offset));
        return at != null;
    }

    @Override
    public boolean next() {
        at = items.higherKey(at);
        return at != null;
    }

    @Override
    public long objectId() {
        return at.objectId();
    }

    @Override
    public int type() {
        return at.type();
    }

    @Override
    public long offset() {
        return at.offset();
    }

    @Override
    public byte[] buffer() {
        return items.get(at);
    }

    @Override
    public int start() {
        return 0;
    }

    @Override
    public int size() {
        return buffer().length;
    }
}
