package io.jbtrfs.it.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@KernelTest
class KernelExtentsTest {
    @ParameterizedTest
    @CsvSource({"zlib, ZLIB", "zstd, ZSTD", "zstd:15, ZSTD", "lzo, LZO_4K"})
    void decodesWhatTheKernelCompressed(String algorithm, Encoding encoding, Lab lab) throws IOException {
        History history = new History(lab.btrfs("compress-force=" + algorithm).path());
        Map<Bytes, byte[]> files = new HashMap<>();
        // The large file has enough LZO segments for some to end in a sector's last three bytes.
        for (int size : new int[] {300, 2000, 4095, 20_000, 131_072, 140_000, 24 << 20}) {
            byte[] content = size < 4096 ? Data.text("ab".repeat(size).substring(size)) : mixed(size);
            history.live().write("f" + size, content);
            files.put(Bytes.of("f" + size), content);
        }
        Path stream = lab.file("stream");
        Program.btrfs("send", "--compressed-data", "-f", stream, history.snapshot())
                .check();

        Set<Bytes> decoded = new HashSet<>();
        try (FileChannel in = FileChannel.open(stream);
                ExtentCodec codec = new ExtentCodec()) {
            StreamReader reader = new StreamReader(in);
            reader.nextStream();
            for (Command command = reader.next(); !(command instanceof Command.End); command = reader.next()) {
                if (command instanceof Command.EncodedWrite write) {
                    EncodedRange range = write.range();
                    assertThat(range.encoding()).isEqualTo(encoding);
                    assertThat(codec.decode(encoding, write.data(), range.decodedSize())
                                    .slice(range.offset(), range.length()))
                            .isEqualTo(ByteBuffer.wrap(files.get(write.path()), (int) write.offset(), range.length()));
                    decoded.add(write.path());
                }
            }
        }
        assertThat(decoded).isEqualTo(files.keySet());
    }

    /** Prose with runs of noise and of zeros, which compressors express in different ways. */
    private static byte[] mixed(int size) {
        byte[] content = Data.prose(size, size);
        Random random = new Random(size);
        for (int at = 0; at + 600 < size; at += 600 + random.nextInt(4000)) {
            int run = random.nextInt(600);
            System.arraycopy(random.nextBoolean() ? Data.noise(at, run) : new byte[run], 0, content, at, run);
        }
        return content;
    }
}
