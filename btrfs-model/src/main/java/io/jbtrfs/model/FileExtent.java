package io.jbtrfs.model;

/** A file extent item: what a file holds from {@link #start} to {@link #end}, which may lie past the file's size. */
public sealed interface FileExtent {
    long start();

    long end();

    /** Reads as zeros: an explicit hole, or preallocated space. */
    record Hole(long start, long end) implements FileExtent {}

    /** Data in the item itself, at the start of the file. */
    record Inline(Compression compression, int decodedSize, Bytes stored) implements FileExtent {
        @Override
        public long start() {
            return 0;
        }

        @Override
        public long end() {
            return decodedSize;
        }
    }

    /** Part of an extent on disk, beginning {@code offset} bytes into its decoded form. */
    record Regular(
            long start,
            long end,
            long generation,
            Compression compression,
            long address,
            long storedSize,
            long decodedSize,
            long offset)
            implements FileExtent {
        /** Where a byte of the file lies in the decoded extent. */
        public long offsetOf(long fileOffset) {
            return offset + (fileOffset - start);
        }

        public boolean isCompressed() {
            return compression != Compression.NONE;
        }
    }

    /** Reads nothing but the transaction in which the data was written, which every kind of extent has. */
    static long generationOf(ItemCursor item) throws DamagedException {
        item.requireSize(Long.BYTES);
        return LittleEndian.i64(item.buffer(), item.start());
    }

    static FileExtent read(ItemCursor item) throws DamagedException {
        return read(item, false);
    }

    /** For the question of where a file lies, not what it holds: preallocated space is {@link Regular} too. */
    static FileExtent readAllocation(ItemCursor item) throws DamagedException {
        return read(item, true);
    }

    private static FileExtent read(ItemCursor item, boolean keepPreallocated) throws DamagedException {
        int header = 21;
        item.requireSize(header);
        byte[] bytes = item.buffer();
        int at = item.start();
        long decodedSize = LittleEndian.i64(bytes, at + 8);
        Compression compression = Compression.ofCode(LittleEndian.u8(bytes, at + 16));
        int kind = LittleEndian.u8(bytes, at + 20);
        require(
                item,
                kind <= 2 && bytes[at + 17] == 0 && LittleEndian.u16(bytes, at + 18) == 0,
                "is of an unknown kind, or encrypted");
        if (kind == 0) {
            int storedSize = item.size() - header;
            long size = compression == Compression.NONE ? storedSize : decodedSize;
            require(
                    item,
                    item.offset() == 0 && size >= 0 && size <= Encoding.MAX_EXTENT_SIZE,
                    "is no valid inline extent");
            return new Inline(compression, (int) size, Bytes.copyOf(bytes, at + header, storedSize));
        }
        item.requireSize(53);
        long start = item.offset();
        long address = LittleEndian.i64(bytes, at + 21);
        long storedSize = LittleEndian.i64(bytes, at + 29);
        long offset = LittleEndian.i64(bytes, at + 37);
        long length = LittleEndian.i64(bytes, at + 45);
        require(item, start >= 0 && length != 0, "has an impossible range");
        // The last sector of the largest possible file ends one byte past the range of a long.
        long end = length < 0 || start + length < 0 ? Long.MAX_VALUE : start + length;
        if ((kind == 2 && !keepPreallocated) || address == 0) {
            return new Hole(start, end);
        }
        long capacity = compression == Compression.NONE ? storedSize : decodedSize;
        require(
                item,
                storedSize > 0 && capacity > 0 && offset >= 0 && length > 0 && length <= capacity - offset,
                "reaches past its extent");
        require(
                item,
                compression == Compression.NONE || Math.max(storedSize, decodedSize) <= Encoding.MAX_EXTENT_SIZE,
                "is too large for a compressed extent");
        return new Regular(start, end, LittleEndian.i64(bytes, at), compression, address, storedSize, capacity, offset);
    }

    private static void require(ItemCursor item, boolean holds, String fault) throws DamagedException {
        if (!holds) {
            throw new DamagedException("the extent at " + Long.toUnsignedString(item.offset()) + " of inode "
                    + item.objectId() + " " + fault);
        }
    }
}
