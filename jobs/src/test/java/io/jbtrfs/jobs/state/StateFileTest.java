package io.jbtrfs.jobs.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateFileTest {
    private static final Instant TIME = Instant.parse("2026-03-01T02:03:04.5Z");
    private static final State.JobTarget LINK = new State.JobTarget("h\"ome", "ssh://nas/a\\b");
    private static final JobRecord JOB =
            new JobRecord(TIME, true, true, false, new JobRecord.Doubt(Instant.EPOCH, TIME));
    private static final TargetRecord TARGET = new TargetRecord(
            Bytes.of("0123456789abcdef"),
            TIME,
            Set.of(new UUID(1, 2), new UUID(3, 4)),
            Set.of(new UUID(5, 6)),
            Map.of(
                    Bytes.of("a\n\"" + (char) 0xDCFF),
                    new DatedSnapshot(Name.of("a\n\"" + (char) 0xDCFF + ".20260301"), TIME),
                    Bytes.EMPTY,
                    new DatedSnapshot(Name.of("undated"), Instant.EPOCH)),
            1,
            1L << 40,
            true,
            new Ownership(Set.of(new UUID(1, 2)), Set.of(new UUID(7, 8))),
            new TargetRecord.Defects(Set.of(new UUID(9, 1)), Set.of(new UUID(9, 2)), true),
            new TargetRecord.Site(2, true));

    private Path file;

    @BeforeEach
    void save(@TempDir Path directory) throws IOException {
        file = directory.resolve("new/state");
        StateFile fresh = load();
        assertThat(fresh.fault()).isEmpty();
        fresh.save(new State(Map.of(LINK.job(), JOB), Map.of(LINK, List.of(TARGET)), Map.of()));
    }

    @Test
    void givesBackWhatWasSaved() {
        assertThat(load().fault()).isEmpty();
        assertThat(load().state().jobs()).isEqualTo(Map.of(LINK.job(), JOB));
        assertThat(load().state().targets()).isEqualTo(Map.of(LINK, List.of(TARGET)));
    }

    @Test
    void aFileThatIsCutOrHasAWrongValueCountsAsEmpty() throws IOException {
        String whole = Files.readString(file);
        List<String> damaged = new ArrayList<>();
        for (int length = 0; length < whole.length(); length += 7) {
            damaged.add(whole.substring(0, length));
        }
        for (String key : List.of(
                "seen", "shared", "needed", "away", "directory", "doubt-to", "others", "unreadable", "beside-source")) {
            Stream.of("", key + " = 1", key + " = 'x'", key + " = ['x']")
                    .forEach(line -> damaged.add(whole.replaceFirst("(?m)^" + key + " = .*", line)));
        }
        for (String text : damaged) {
            Files.write(file, Bytes.of(text).toArray());
            assertThat(load().fault()).as(text).isPresent();
            assertThat(load().state().targets()).isEmpty();
        }
        load().save(State.EMPTY);
        assertThat(load().fault()).isEmpty();
    }

    @Test
    void aNewerVersionsFileIsNeitherUsedNorReplaced() throws IOException {
        String newer = Files.readString(file).replace("version = 1", "version = 2");
        Files.writeString(file, newer);
        StateFile loaded = load();
        loaded.save(State.EMPTY);
        assertThat(loaded.fault().orElseThrow()).contains("from a newer jbtrfs");
        assertThat(loaded.state().targets()).isEmpty();
        assertThat(file).hasContent(newer);
    }

    private StateFile load() {
        return new StateFile(HostPath.of(file.toString()));
    }
}
