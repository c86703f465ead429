package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.model.Key;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.NavigableMap;

/** Answers the search ioctl from items in memory. */
public final class MemoryTreeSearch extends TreeSearch {
    private final NavigableMap<Key, byte[]> items;
    int calls;

    public MemoryTreeSearch(NavigableMap<Key, byte[]> items) {
        super(null, 5);
        this.items = items;
    }

    @Override
    void search(ByteBuffer argument) {
        calls++;
        Key first = new Key(argument.getLong(8), argument.getInt(56), argument.getLong(24));
        Key last = new Key(argument.getLong(16), argument.getInt(60), argument.getLong(32));
        ByteBuffer answer = argument.slice(112, (int) argument.getLong(104)).order(ByteOrder.nativeOrder());
        int count = 0;
        for (Map.Entry<Key, byte[]> item : items.tailMap(first, true).entrySet()) {
            Key key = item.getKey();
            byte[] body = item.getValue();
            if (key.compareTo(last) > 0 || count == argument.getInt(64) || answer.remaining() < 32 + body.length) {
                break;
            }
            answer.putLong(1)
                    .putLong(key.objectId())
                    .putLong(key.offset())
                    .putInt(key.type())
                    .putInt(body.length)
                    .put(body);
            count++;
        }
        argument.putInt(64, count);
    }
}
