package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.ThinDisk;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A disk that fails after some number of blocks, so that each call of a backup in turn is the one that meets it. Whenever
 * a command says that all is well, the backup has to be on the disk.
 */
@KernelTest
class FailingDiskTest {
    private static final int BLOCK = 4096;
    private static final int MOST_BLOCKS = 1024;

    /** How the backup is kept. */
    enum Form {
        REPLICA,
        PLAIN,
        IMAGE,
        ARCHIVE,
        STREAM_FILE
    }

    private History history;

    /** The second snapshot needs plain and encoded writes, a clone, a hole and a cut. */
    @BeforeEach
    void makeTwoSnapshots(Lab lab) throws IOException {
        history = new History(lab.btrfs("compress=zstd").path());
        history.live().write("noise", Data.noise(1, 6 * BLOCK));
        history.live().write("text", Data.prose(1, 8 * BLOCK));
        history.snapshot();
        history.live().reflink("noise", "clone");
        history.live().punch("noise", BLOCK, BLOCK);
        history.live().truncate("noise", 4 * BLOCK + 5);
        history.live().writeAt("text", 0, Data.prose(2, 8 * BLOCK));
        history.live().write("more noise", Data.noise(2, 2 * BLOCK));
        history.snapshot();
    }

    @ParameterizedTest
    @CsvSource({
        "REPLICA, BTRFS",
        "PLAIN, EXT4",
        "PLAIN, XFS",
        "PLAIN, BTRFS",
        "IMAGE, EXT4",
        "IMAGE, BTRFS",
        "ARCHIVE, EXT4",
        "ARCHIVE, XFS",
        "ARCHIVE, BTRFS",
        "STREAM_FILE, EXT4"
    })
    void successMeansThatTheBackupIsOnTheDisk(Form form, ThinDisk.Kind kind) throws IOException {
        // The last calls matter most, so the search closes in on the least room that is enough.
        int tooFew = -1;
        int enough = MOST_BLOCKS;
        while (enough - tooFew > 1) {
            int blocks = tooFew < 0 ? 0 : Math.min((tooFew + enough) / 2, 4 * tooFew + 16);
            if (succeedsWithRoomFor(blocks, form, kind)) {
                enough = blocks;
            } else {
                tooFew = blocks;
            }
        }
        assertThat(enough).as("blocks that the backup needs").isBetween(1, MOST_BLOCKS - 1);
        for (int blocks = 1; blocks < Soak.count(0, enough); blocks++) {
            succeedsWithRoomFor(blocks, form, kind);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSyncReportsACommitOfExt4ThatFailedBeforeIt(boolean dataOnly, Lab lab) throws IOException {
        ThinDisk disk = new ThinDisk(lab, ThinDisk.Kind.EXT4);
        Path file = Files.writeString(disk.path().resolve("before"), "data");
        disk.failAfter(0);
        Files.move(file, disk.path().resolve("after"));
        // Somebody else waits for the commit, and hears of its failure.
        Program.of("sync", "--file-system", disk.path()).run();

        try (Fd fd = Fd.open(HostPath.of(disk.path() + "/after"), Open.READ)) {
            assertThatThrownBy(dataOnly ? fd::syncData : fd::sync).isInstanceOf(ErrnoException.class);
        }
    }

    private boolean succeedsWithRoomFor(int blocks, Form form, ThinDisk.Kind kind) throws IOException {
        try (Lab lab = new Lab()) {
            ThinDisk disk = new ThinDisk(lab, kind);
            Files.createDirectory(disk.path().resolve("backup"));
            if (form == Form.IMAGE) {
                Program.inProcess("image", "create", disk.path().resolve("backup/image"), "64M")
                        .check();
            }
            backUp(form, 1, disk).assertSuccess();
            disk.failAfter((long) blocks * BLOCK);

            Outcome first = backUp(form, 2, disk);
            disk.repair();
            // The filesystem may still show what it never wrote.
            Outcome last = first.exitCode() == 0 ? first : backUp(form, 2, disk);
            for (Outcome outcome : new Outcome[] {first, last}) {
                if (outcome.exitCode() != 0) {
                    outcome.assertError();
                }
            }

            disk.unplugAndMountAgain();
            if (last.exitCode() != 0) {
                backUp(form, 2, disk).assertSuccess();
            }
            try {
                Trees.assertSame(history.snap(2), restore(form, disk, lab).resolve("snap.2"));
            } catch (AssertionError | IOException e) {
                throw new AssertionError("with room for " + blocks + " blocks, after " + first + "\nand " + last, e);
            }
            return first.exitCode() == 0;
        }
    }

    private Outcome backUp(Form form, int number, ThinDisk disk) throws IOException {
        Path snapshot = history.snap(number);
        Path backup = disk.path().resolve("backup");
        Program program = switch (form) {
            case REPLICA -> Program.inProcess("replicate", snapshot, backup);
            case PLAIN -> Program.inProcess("replicate", "--plain", snapshot, backup);
            case IMAGE -> Program.inProcess("replicate", snapshot, backup.resolve("image"));
            case ARCHIVE -> Program.inProcess("replicate", snapshot, "archive:" + backup);
            case STREAM_FILE -> Program.inProcess("send", "-f", backup.resolve("stream." + number), snapshot);
        };
        return program.run();
    }

    private static Path restore(Form form, ThinDisk disk, Lab lab) throws IOException {
        Path backup = disk.path().resolve("backup");
        if (form == Form.REPLICA || form == Form.PLAIN) {
            return backup;
        }
        Path restored = lab.tmpfs(16 * Lab.MIB).path();
        if (form == Form.STREAM_FILE) {
            Program.inProcess("receive", "--plain", "-f", backup.resolve("stream.2"), restored)
                    .check();
        } else {
            Object source = form == Form.IMAGE ? backup.resolve("image") : "archive:" + backup;
            Program.inProcess("replicate", "--plain", source, restored).check();
        }
        return restored;
    }
}
