package io.jbtrfs.it.send;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The search for changes is cut into slices of inode numbers, and nothing may fall between them. */
@KernelTest
class ManyChangesTest {
    private static final int FILES = 7000;

    @Test
    void everyChangeAmongThousandsArrives(Lab lab) throws IOException {
        Path source = lab.btrfs().path();
        Path target = lab.btrfs().path();
        Editor live = new Editor(Btrfs.create(source.resolve("live")));
        live.mkdir("edited", "thinned");
        for (int i = 0; i < FILES; i++) {
            live.write((i < 5000 ? "edited/" : "thinned/") + i, "old");
        }
        Path first = Btrfs.snapshot(live.top(), source.resolve("first"));
        for (int i = 0; i < FILES; i++) {
            if (i < 5000) {
                live.write("edited/" + i, "new");
            } else if (i % 1000 > 0) {
                live.remove("thinned/" + i);
            }
        }
        Path second = Btrfs.snapshot(live.top(), source.resolve("second"));

        Program.inProcess("send", first)
                .pipe(Program.inProcess("receive", target))
                .check();
        Program.inProcess("send", "-p", first, second)
                .pipe(Program.inProcess("receive", target))
                .check();

        Trees.assertSame(second, target.resolve("second"));
    }
}
