package io.jbtrfs.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** bin/jbtrfs in a checkout that has not been built, and bin/demo. */
@KernelTest
class LauncherTest {
    /** Maven's work is done already, so a stand-in only counts its calls and makes noise. */
    private static Path unbuiltCheckout(Lab lab) throws IOException {
        Path checkout = lab.directory();
        Program.shell(checkout, """
                mkdir -p cli/target cli/src/main tools
                cp -r "$1"/{bin,pom.xml} .
                cp "$1"/cli/target/{classpath,cli-*.jar} cli/target
                printf '#!/bin/sh\\necho called | tee -a calls\\ncat\\n[ ! -e broken ]\\n' > tools/mvn
                chmod -R a+rx bin tools
                """, Project.root()).check();
        return checkout;
    }

    private static Program launcher(Path checkout, Object... arguments) {
        return Program.of(checkout.resolve("bin/jbtrfs"), arguments).pathFirst(checkout.resolve("tools"));
    }

    @Test
    void buildsOnceWhenBothEndsOfAPipeStartTogether(Lab lab) throws IOException {
        Path checkout = unbuiltCheckout(lab);
        Path snapshot = History.random(lab.btrfs().path(), 1, 1, 20).snap(1);
        Path target = lab.btrfs().path();
        Outcome outcome = launcher(checkout, "send", "-q", snapshot)
                .pipe(launcher(checkout, "receive", "-q", target))
                .check();

        assertThat(outcome.out() + outcome.err()).isEmpty();
        Btrfs.assertReplica(snapshot, target.resolve("snap.1"));
        assertThat(checkout.resolve("calls")).hasContent("called");
        // With the mode on, a JVM refuses to start unless it can use the cache.
        assertThat(launcher(checkout, "--version")
                        .env("JBTRFS_JAVA_OPTIONS", "-XX:AOTMode=on")
                        .unprivileged()
                        .check()
                        .out())
                .startsWith("jbtrfs ");

        Files.createFile(checkout.resolve("cli/src/main/Edited.java"));
        Files.createFile(checkout.resolve("broken"));
        launcher(checkout, "--version").unprivileged().check();
        launcher(checkout, "--version").run().assertError("building", "log");
    }

    @Test
    void saysHowToGetTheJdk(Lab lab) throws IOException {
        // Hiding the JDKs in a mount namespace would keep the filesystems of other tests mounted.
        Program.shell(unbuiltCheckout(lab), """
                sed -i 's| /usr/lib/jvm/| /nowhere/|; s| /opt/| /nowhere/|' bin/lib/find-jdk.sh
                install /dev/null tools/javac
                exec env -i PATH="$PWD/tools:/usr/bin:/bin" bin/jbtrfs --version
                """).run().assertError("JDK 25", "install");
    }

    @Test
    void theDemoShowsMatchingReplicasAndCleansUp(Lab lab) throws IOException {
        Path scratch = lab.directory();
        Outcome outcome = Program.of(Project.launcher().resolveSibling("demo"))
                .env("TMPDIR", scratch)
                .check();

        assertThat(outcome.out())
                .contains("backup/monday matches")
                .containsPattern("backup/tuesday matches.* stream of [0-9.]+KiB");
        assertThat(scratch).isEmptyDirectory();
    }

    @Test
    void theDemoNeedsNoRoot(Lab lab) throws IOException {
        Path scratch = lab.directory();
        Program.of("chown", Program.NOBODY, scratch).check();
        Outcome outcome = Program.of(Project.launcher().resolveSibling("demo"))
                .env("TMPDIR", scratch)
                .unprivileged()
                .check();

        assertThat(outcome.out()).contains("no root", "backup/monday matches", "backup/tuesday matches");
        assertThat(scratch).isEmptyDirectory();
    }
}
