package io.jbtrfs.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One inode with one extent. It was born at time 100, and the subvolume was received in transaction 10, at time 500. */
class EditsTest {
    private static final Edits.Moment RECEIPT = new Edits.Moment(10, new Timestamp(500, 0));

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            # What happened                        | type      | links | transid | extent | mtime | ctime | last stamp | edit
            nothing, with a ctime from the future  | REGULAR   | 1     | 10      | 9      | 50    | 900   | 900        | false
            deduplication                          | REGULAR   | 1     | 20      | 3      | 50    | 400   | 600        | false
            deduplication of a written file        | REGULAR   | 1     | 20      | 15     | 400   | 400   | 600        | false
            deduplication with the clock behind    | REGULAR   | 1     | 20      | 3      | 50    | 400   | 300        | false
            late writeback                         | REGULAR   | 1     | 11      | 11     | 50    | 499   | 530        | false
            clearing away a file without a name    | REGULAR   | 0     | 20      | 20     | 600   | 600   | 600        | false
            chmod                                  | REGULAR   | 1     | 20      | 9      | 50    | 600   | 600        | true
            chmod with the clock behind            | REGULAR   | 1     | 20      | 9      | 50    | 400   | 400        | true
            chmod before birth, then a good clock  | REGULAR   | 1     | 20      | 9      | 50    | 90    | 600        | true
            write, flushed once the clock is right | REGULAR   | 1     | 20      | 20     | 400   | 400   | 600        | true
            any change to a directory              | DIRECTORY | 1     | 20      | 9      | 50    | 400   | 600        | true
            """)
    void decides(
            String what,
            FileType type,
            int links,
            long transid,
            long extent,
            long mtime,
            long ctime,
            long lastStamp,
            boolean edit)
            throws IOException {
        ByteBuffer items = ByteBuffer.allocate(InodeItem.SIZE + Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        items.putLong(0, 9)
                .putLong(8, transid)
                .putLong(16, 4096)
                .putInt(40, links)
                .putInt(52, type.modeBits());
        items.putLong(124, ctime).putLong(136, mtime).putLong(148, 100).putLong(InodeItem.SIZE, extent);

        assertThat(Edits.after(RECEIPT, new InodeAndExtent(items.array()), new Timestamp(lastStamp, 0)))
                .as(what)
                .isEqualTo(edit);
    }

    /** A read stamps the subvolume with the right time, which wipes out the sign that the clock was behind. */
    @ParameterizedTest
    @CsvSource({"450, false", "590, true", "600, true", "900, false"})
    void aReadSinceTheReceiptShowsThatItWasWritable(long atime, boolean edit) throws IOException {
        ByteBuffer items = ByteBuffer.allocate(InodeItem.SIZE + Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        items.putLong(0, 9).putLong(8, 20).putLong(16, 4096).putInt(40, 1).putInt(52, FileType.REGULAR.modeBits());
        items.putLong(112, atime).putLong(124, 400).putLong(136, 50).putLong(148, 100);

        assertThat(Edits.after(RECEIPT, new InodeAndExtent(items.array()), new Timestamp(600, 0)))
                .isEqualTo(edit);
    }

    private static final class InodeAndExtent implements ItemCursor {
        private final byte[] items;
        private int index;

        InodeAndExtent(byte[] items) {
            this.items = items;
        }

        @Override
        public boolean seek(long objectId, int type, long offset) {
            index = 0;
            return true;
        }

        @Override
        public boolean next() {
            return ++index < 2;
        }

        @Override
        public long objectId() {
            return 257;
        }

        @Override
        public int type() {
            return index == 0 ? ItemType.INODE_ITEM : ItemType.EXTENT_DATA;
        }

        @Override
        public long offset() {
            return 0;
        }

        @Override
        public byte[] buffer() {
            return items;
        }

        @Override
        public int start() {
            return index * InodeItem.SIZE;
        }

        @Override
        public int size() {
            return index == 0 ? InodeItem.SIZE : Long.BYTES;
        }
    }
}
