package io.jbtrfs.send;

import io.jbtrfs.model.Compression;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.stream.CommandEncoder;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** Encodes steps into its own buffer, reading their data straight into place. One for each thread. */
final class BatchEncoder implements Closeable {
    static final int CAPACITY = 1 << 20;

    private final Snapshot snapshot;
    private final CommandEncoder encoder;
    private final ExtentReader reader;
    private final ExtentCodec codec = new ExtentCodec();
    private final ByteBuffer out = ByteBuffer.allocateDirect(CAPACITY);

    BatchEncoder(Snapshot snapshot, CommandEncoder encoder) throws IOException {
        this.snapshot = snapshot;
        this.encoder = encoder;
        this.reader = snapshot.openReader();
    }

    /** The result is good until the next call. */
    ByteBuffer encode(boolean header, List<Step> steps) throws IOException {
        out.clear();
        if (header) {
            encoder.header(out);
        }
        for (Step step : steps) {
            if (step instanceof Step.Ready) {
                encoder.encode(step.command(), out);
                continue;
            }
            int start = encoder.begin(step.command(), step.dataLength(), out);
            out.limit(out.position() + step.dataLength());
            try {
                fill(step);
            } catch (IOException e) {
                throw new IOException(
                        "cannot read '" + step.command().path() + "' in '"
                                + snapshot.subvolume().location() + "': " + e.getMessage(),
                        e);
            }
            out.position(out.limit()).limit(CAPACITY);
            encoder.seal(out, start);
        }
        return out.flip();
    }

    private void fill(Step step) throws IOException {
        switch (step) {
            case Step.Ready _ -> throw new IllegalStateException("it has no data");
            case Step.Plain(var write, int length, long inode, long generation, var extent) -> {
                reader.expect(inode, generation);
                switch (extent) {
                    case FileExtent.Hole _ -> out.put(new byte[length]);
                    case FileExtent.Inline inline ->
                        out.put(out.position(), decoded(inline), (int) write.offset(), length);
                    case FileExtent.Regular regular -> reader.readDecoded(inode, regular, write.offset(), out);
                }
            }
            case Step.Encoded encoded -> {
                reader.expect(encoded.inode(), encoded.generation());
                switch (encoded.extent()) {
                    case FileExtent.Hole _ -> throw new IllegalStateException("a hole is not stored");
                    case FileExtent.Inline inline -> inline.stored().writeTo(out);
                    case FileExtent.Regular regular -> reader.readStored(encoded.inode(), regular, out);
                }
            }
        }
    }

    private ByteBuffer decoded(FileExtent.Inline inline) throws DamagedException {
        return inline.compression() == Compression.NONE
                ? inline.stored().asBuffer()
                : codec.decode(
                                Encoding.of(inline.compression(), snapshot.sectorSize()),
                                inline.stored().asBuffer(),
                                inline.decodedSize())
                        .slice();
    }

    @Override
    public void close() throws IOException {
        codec.close();
        reader.close();
    }
}
