package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Whether a snapshot was edited before or after it was copied is a matter of transactions, not of two clocks. */
@KernelTest
class EditedOriginalTest {
    private Lab lab;
    private History history;
    private Path snapshot;
    private Path target;

    @BeforeEach
    void takeASnapshot(Lab lab) throws IOException {
        this.lab = lab;
        history = new History(lab.btrfs().path());
        history.live().write("one", Data.noise(1, 65_536));
        history.live().write("twin", Data.noise(1, 65_536));
        history.live().write("cache", "cache");
        snapshot = history.snapshot();
        target = lab.btrfs().path();
    }

    private void edit(Editor.Action<Editor> change) throws IOException {
        Btrfs.setReadOnly(snapshot, false);
        change.apply(new Editor(snapshot));
        Btrfs.setReadOnly(snapshot, true);
    }

    private static Outcome replicate(Object from, Object to) throws IOException {
        return Program.inProcess("replicate", from, to).run();
    }

    @Test
    void anEditOfTheTopBetweenSendingAndArrivalIsAConflict() throws IOException {
        Path stream = Streams.send(lab, snapshot);
        edit(tree -> tree.chmod("", 0700));
        Program.inProcess("receive", "-f", stream, target).check();

        replicate(history.directory(), target).assertError("snap.1", "the original was changed");
    }

    @Test
    void anEditBeforeSendingIsNoConflictAlsoWhereNoDigestsCanTell() throws IOException {
        edit(tree -> tree.remove("cache"));
        String archive = "archive:" + lab.directory();
        replicate(history.directory(), archive).assertSuccess();
        assertThat(new Editor(snapshot).dedupe(history.live(), "one", 0, 65_536, "twin"))
                .isTrue();

        replicate(history.directory(), archive).assertSuccess();

        edit(tree -> tree.chmod("", 0700));
        replicate(history.directory(), archive).assertError("the original was changed");
    }

    @Test
    void aCopyOfACopyIsJudgedByItsContents() throws IOException {
        edit(tree -> tree.remove("cache"));
        Path between = lab.btrfs().path();
        replicate(history.directory(), between).assertSuccess();
        replicate(between, target).assertSuccess();
        Path second = history.snapshot();

        Outcome outcome = replicate(history.directory(), target);

        outcome.assertSuccess();
        assertThat(outcome.out() + outcome.err()).contains("incremental from snap.1");
        Btrfs.assertReplica(second, target.resolve("snap.2"));
    }
}
