package io.jbtrfs.stream;

import static io.jbtrfs.stream.Streams.END;
import static io.jbtrfs.stream.Streams.FILE;
import static io.jbtrfs.stream.Streams.ID;
import static io.jbtrfs.stream.Streams.PARENT;
import static io.jbtrfs.stream.Streams.SUBVOL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StreamCheckTest {
    private final List<StreamSummary> summaries = new ArrayList<>();

    @Test
    void summarisesEachSubvolume() throws Exception {
        byte[] first = Streams.encode(2, Streams.samples(2));
        byte[] second = Streams.encode(
                1,
                SUBVOL,
                new Command.Clone(FILE, 0, -1, PARENT, 1, FILE, 0),
                new Command.Clone(FILE, 0, 1, ID, 1, FILE, 0),
                END);
        check(Streams.join(first, second));
        int opening = Streams.encode(2, SUBVOL).length;
        assertThat(summaries)
                .containsExactly(
                        new StreamSummary(
                                2,
                                Bytes.of("snap"),
                                ID,
                                7,
                                null,
                                List.of(),
                                new StreamSummary.Totals(1, opening, 0, 0, 0, 0, 0)),
                        new StreamSummary(
                                2,
                                Bytes.of("next"),
                                ID,
                                8,
                                new StreamSummary.Parent(PARENT, 6),
                                List.of(),
                                new StreamSummary.Totals(24, first.length - opening, 5, 3, 13, 4096, 2)),
                        new StreamSummary(
                                1,
                                Bytes.of("snap"),
                                ID,
                                7,
                                null,
                                List.of(PARENT),
                                new StreamSummary.Totals(4, second.length, 0, 0, 0, Long.MAX_VALUE, 0)));
    }

    @Test
    void refusesWhatNoReceiverWouldTake() {
        Bytes outside = Bytes.of("../x");
        Map.of(
                        new Command.EncodedWrite(FILE, 0, 10, 10, 0, 2, 0, Streams.noise(9, 1)),
                                "encoded_write 'dir/file': the data does not begin with a zstd frame",
                        new Command.EncodedWrite(FILE, 0, 10, 1 << 20, 0, 2, 0, Streams.noise(9, 1)),
                                "the decoded size is 1048576",
                        new Command.EncodedWrite(FILE, 0, 10, 10, 0, 0, 0, Streams.noise(9, 1)),
                                "compression type 0 is unknown",
                        new Command.Unlink(outside), "../x",
                        new Command.Rename(FILE, outside), "../x",
                        new Command.Link(FILE, outside), "../x",
                        new Command.Clone(FILE, 0, 1, ID, 1, outside, 0), "../x")
                .forEach((command, message) -> assertThatThrownBy(() -> check(Streams.encode(2, SUBVOL, command, END)))
                        .isInstanceOf(StreamException.class)
                        .hasMessageContaining(message));
        assertThatThrownBy(() -> check(Streams.encode(1, new Command.Subvol(FILE, ID, 1), END)))
                .hasMessageContaining("subvol 'dir/file'");
        assertThatThrownBy(() -> check(Streams.encode(1, END))).hasMessageContaining("no subvolume has been started");
        assertThat(summaries).isEmpty();
    }

    private void check(byte[] stream) throws IOException {
        StreamCheck.run(Streams.reader(stream), summaries::add);
    }
}
