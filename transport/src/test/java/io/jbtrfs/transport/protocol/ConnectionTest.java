package io.jbtrfs.transport.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.local.CheckpointingInput;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ConnectionTest {
    private static final Connection.Limits LIMITS = new Connection.Limits(1 << 20, Duration.ofMinutes(1), null);

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private Pipes near;
    private Pipes far;

    @BeforeEach
    void connect() throws IOException {
        Pipe there = Pipe.open();
        Pipe back = Pipe.open();
        near = new Pipes(back.source(), there.sink());
        far = new Pipes(there.source(), back.sink());
    }

    @AfterEach
    void disconnect() {
        near.abort();
        far.abort();
        threads.close();
    }

    private static StreamChunks.Chunk chunk(byte[] bytes, Bytes token) {
        return new StreamChunks.Chunk(
                ByteBuffer.allocateDirect(bytes.length).put(bytes).flip(), token);
    }

    @ParameterizedTest
    @EnumSource
    void carriesAStreamAndItsTokens(WireCompression compression) throws Exception {
        byte[] noise = new byte[600_000];
        new Random(1).nextBytes(noise);
        byte[] zeros = new byte[6_000_000];
        Queue<StreamChunks.Chunk> chunks = new ArrayDeque<>(List.of(
                chunk(noise, Bytes.of("one")), new StreamChunks.Chunk(ByteBuffer.wrap(zeros), Bytes.of("two"))));
        Connection sender = Connection.start(near, "far", LIMITS);
        Future<Boolean> sent = threads.submit(() -> StreamSender.send(chunks::poll, sender, compression));

        IncomingStream stream = new IncomingStream(Connection.start(far, "near", LIMITS), "near");
        ByteBuffer all = ByteBuffer.allocate(noise.length + zeros.length);
        Map<Integer, Bytes> tokens = new HashMap<>();
        for (StreamChunks.Chunk chunk; (chunk = stream.next()) != null; ) {
            all.put(chunk.data());
            if (chunk.token() != null) {
                tokens.put(all.position(), chunk.token());
            }
        }

        assertThat(sent.get()).isTrue();
        assertThat(all.array()).isEqualTo(Arrays.copyOf(noise, all.capacity()));
        assertThat(tokens).isEqualTo(Map.of(600_000, Bytes.of("one"), 6_600_000, Bytes.of("two")));
        assertThat(sender.wireBytes() < 2_000_000).isEqualTo(compression != WireCompression.NONE);
    }

    @Test
    void autoLeavesAloneWhatBarelyShrinks() {
        byte[] padded = new byte[Frames.MAX_PAYLOAD];
        new Random(1).nextBytes(padded);
        Arrays.fill(padded, 0, padded.length / 16, (byte) 0);
        try (FrameCompressor auto = new FrameCompressor(WireCompression.AUTO);
                FrameCompressor zstd = new FrameCompressor(WireCompression.ZSTD)) {
            assertThat(auto.pack(chunk(padded, null).data()).kind()).isEqualTo(Frames.Kind.DATA);
            assertThat(zstd.pack(chunk(padded, null).data()).kind()).isEqualTo(Frames.Kind.DATA_ZSTD);
        }
    }

    /** However well it compresses, and however much the link would hold. */
    @Test
    void noMoreThanTheWindowIsInFlight() throws Exception {
        Connection sender = Connection.start(near, "far", new Connection.Limits(1 << 20, Duration.ofMillis(300), null));
        AtomicLong pulled = new AtomicLong();
        StreamChunks endless = () -> {
            pulled.addAndGet(Frames.MAX_PAYLOAD);
            return chunk(new byte[Frames.MAX_PAYLOAD], null);
        };
        assertThat(StreamSender.send(endless, sender, WireCompression.ZSTD)).isFalse();
        assertThat(pulled.get()).isLessThanOrEqualTo(Frames.window() + Frames.MAX_PAYLOAD);
        assertThatThrownBy(sender::take).isInstanceOf(LinkLostException.class).hasMessageContaining("no sign of life");
    }

    @ParameterizedTest
    @CsvSource({
        "01040001,the limit is 262144",
        "04ffffff,the limit is 262144",
        "63000000,unknown kind",
        "04000000,too short",
        "0300000100,too short",
        "01000002ffff,not valid protobuf",
        "0500000401020304,damaged",
        "06000002ffff,damaged",
        "010000022200,no place in a stream"
    })
    void refusesBadFrames(String hex, String fault) throws IOException {
        near.write(Frames.GREETING.asBuffer(), ByteBuffer.wrap(HexFormat.of().parseHex(hex)));
        IncomingStream stream = new IncomingStream(Connection.start(far, "near", LIMITS), "near");
        assertThatThrownBy(stream::next).isInstanceOf(ProtocolException.class).hasMessageContaining(fault);
    }

    @Test
    void refusesAFrameThatUnpacksTooLarge() {
        byte[] packed = com.github.luben.zstd.Zstd.compress(new byte[Frames.MAX_PAYLOAD + 1]);
        Frame.Data frame =
                new Frame.Data(Frames.Kind.DATA_ZSTD, chunk(packed, null).data());
        assertThatThrownBy(() -> FrameCompressor.unpack(frame, Frames.borrow()))
                .hasMessageContaining("more than 262144");
    }

    @Test
    void joinsPartsUpToTheLimit() throws Exception {
        Connection sender = Connection.start(near, "far", LIMITS);
        Connection receiver = Connection.start(far, "near", LIMITS);
        Wire.Message part = Wire.Message.newBuilder()
                .setLive(Wire.Live.newBuilder().addNested(ByteString.copyFrom(new byte[400_000])))
                .build();
        sender.sendPart(part);
        sender.send(part);
        assertThat(receiver.takeMessage().getLive().getNestedCount()).isEqualTo(2);

        Future<?> _ = threads.submit(() -> {
            for (int i = 0; i < 3; i++) {
                sender.sendPart(part);
            }
            return null;
        });
        assertThatThrownBy(receiver::take).hasMessageContaining("a message of more than 1048576 bytes");
    }

    @Test
    void theFarSidesWordsCannotSteerATerminal() {
        Wire.Failure failure =
                WireFailures.message(Wire.Failure.Kind.REFUSED, "no\n\033[2J").getFailure();
        assertThat(WireFailures.fromWire(failure, "nas"))
                .isInstanceOf(RefusedException.class)
                .hasMessage("nas says: no\\n\\033[2J");
    }

    @Test
    void aBrokenStreamIsCheckpointedAtItsLastToken() throws IOException {
        Queue<StreamChunks.Chunk> chunks = new ArrayDeque<>(
                List.of(chunk(new byte[10], Bytes.of("ten")), chunk(new byte[5], Bytes.of("fifteen"))));
        CheckpointingInput input = new CheckpointingInput(() -> {
            if (chunks.isEmpty()) {
                throw new LinkLostException("cut", null);
            }
            return chunks.remove();
        });
        ByteBuffer read = ByteBuffer.allocate(100);
        while (read.position() < 15) {
            input.read(read);
        }
        assertThat(input.tokenAt(10)).isNull();
        assertThat(input.failure()).isNull();
        assertThat(input.tokenAt(15)).isEqualTo(Bytes.of("fifteen"));
        assertThat(input.failure())
                .as("what to report if that checkpoint fails")
                .hasMessage("cut");
        assertThatThrownBy(() -> input.read(read)).hasMessage("cut");
    }
}
