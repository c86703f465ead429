package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Chattr;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

@KernelTest
class LockedDestinationTest {
    @Test
    void anAppendOnlyDirectoryIsRefusedBeforeAnythingIsLeftInIt(Lab lab) throws IOException {
        Editor target = new Editor(lab.btrfs().directory("backup"));
        target.chattr("", Chattr.APPEND, true);
        Path stream = Streams.full(lab, 1, "snap");
        for (List<String> options : List.of(List.<String>of(), List.of("--plain"))) {
            Program.inProcess("receive", options, "-f", stream, target.top())
                    .run()
                    .assertError("backup", "append-only", "chattr");
            assertThat(Trees.names(target.top())).isEmpty();
        }
    }
}
