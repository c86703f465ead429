package io.jbtrfs.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

@KernelTest
class TerminalTest {
    @Test
    void listFitsEightyColumnsAndIsWholeWhenPiped(Lab lab) throws IOException {
        Path pool = lab.btrfs().path();
        Path snapshot = Btrfs.snapshot(Btrfs.create(pool.resolve("home")), pool.resolve("home.20400102T0300"));
        String uuid = Btrfs.uuid(snapshot).toString();

        String shown = Program.of("script", "-qec", "jbtrfs list .", "/dev/null")
                .pathFirst(Project.launcher().getParent())
                .in(pool)
                .check()
                .out();

        assertThat(shown).contains("home.20400102T0300", uuid.substring(0, 8));
        assertThat(shown.lines()).allMatch(line -> line.length() <= 80);
        assertThat(Program.inProcess("list", pool).check().out()).contains(uuid);
    }
}
