package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Joins adjacent writes into pieces of up to 128 KiB for version 2, and compresses them if it has a codec. */
final class WriteMerger implements CommandSink {
    private static final int SECTOR_SIZE = 4096;

    /** A compressed file up to this size is stored inline by default, so it saves space within its one sector. */
    private static final int MAX_INLINE_SIZE = 2048;

    private final CommandSink out;
    private final @Nullable ExtentCodec codec;
    private final ByteBuffer held = ByteBuffer.allocateDirect(Encoding.MAX_EXTENT_SIZE);
    private Bytes path = Bytes.EMPTY;
    private long offset;

    WriteMerger(CommandSink out, @Nullable ExtentCodec codec) {
        this.out = out;
        this.codec = codec;
    }

    @Override
    public void accept(Command command) throws IOException {
        if (command instanceof Command.Write write && write.data().hasRemaining()) {
            merge(write);
        } else {
            flush();
            out.accept(command);
        }
    }

    private void merge(Command.Write write) throws IOException {
        if (write.offset() != offset + held.position() || !write.path().equals(path)) {
            flush();
            path = write.path();
            offset = write.offset();
        }
        ByteBuffer data = write.data();
        for (int at = data.position(); at < data.limit(); ) {
            int count = Math.min(data.limit() - at, pieceSize() - held.position());
            held.put(data.slice(at, count));
            at += count;
            if (held.position() == pieceSize()) {
                flush();
            }
        }
    }

    /** A piece that starts inside a sector ends with it, because only aligned ones can be stored compressed. */
    private int pieceSize() {
        int intoSector = (int) (offset % SECTOR_SIZE);
        return intoSector == 0 || codec == null ? held.capacity() : SECTOR_SIZE - intoSector;
    }

    private void flush() throws IOException {
        int size = held.position();
        if (size == 0) {
            return;
        }
        Optional<ByteBuffer> frame = compress(held.flip());
        if (frame.isPresent()) {
            // The kernel takes an unaligned end only at the end of the file. Elsewhere receivers decode and write.
            out.accept(new Command.EncodedWrite(path, offset, size, size, 0, Encoding.ZSTD.code(), 0, frame.get()));
        } else if (VersionEvidence.looksLikeVersion1(held)) {
            // A converted stream has no creation times, so it might have nothing else to prove its version.
            out.accept(new Command.Write(path, offset, held.slice(0, 1)));
            out.accept(new Command.Write(path, offset + 1, held.slice(1, size - 1)));
        } else {
            out.accept(new Command.Write(path, offset, held));
        }
        offset += size;
        held.clear();
    }

    private Optional<ByteBuffer> compress(ByteBuffer plain) {
        if (codec == null) {
            return Optional.empty();
        }
        return offset == 0 && plain.remaining() < SECTOR_SIZE
                ? codec.compressZstd(plain, 1).filter(frame -> frame.remaining() <= MAX_INLINE_SIZE)
                : codec.compressZstd(plain, SECTOR_SIZE);
    }
}
