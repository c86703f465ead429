package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Finding, and refusing, the subvolumes that a stream names. */
class ParentLookupTest extends Receiving {
    private Path renameReplica(String name) throws IOException {
        new Editor(target).rename("snap.1", name);
        return target.resolve(name);
    }

    @Test
    void aMissingParentIsNamedWithTheNextStep() throws IOException {
        receive(increment()).assertError("snap.2", "parent", Btrfs.uuid(first), "-p");
        assertHolds();
    }

    @Test
    void aMissingCloneSourceIsNamed() throws IOException {
        Editor stranger = new Editor(Btrfs.create(source.path().resolve("stranger")));
        stranger.cloneRange(new Editor(first), "noise", 0, 0, "borrowed", 0);
        Btrfs.setReadOnly(stranger.top(), true);
        receive(Streams.send(lab, "-c", first, stranger.top())).assertError("clone", Btrfs.uuid(first));
        assertHolds();
    }

    @Test
    void aWritableParentIsRefusedByName() throws IOException {
        receive(full()).assertSuccess();
        Path parent = renameReplica("unlocked");
        Btrfs.setReadOnly(parent, false);
        receive(increment()).assertError("unlocked", "writable");
        assertHolds("unlocked");
    }

    @Test
    void aParentThatWasEditedIsRefusedByName() throws IOException {
        receive(full()).assertSuccess();
        Path parent = renameReplica("tampered");
        Btrfs.setReadOnly(parent, false);
        new Editor(parent).writeAt("noise", 0, Data.text("no command would stumble over this"));
        Btrfs.setReadOnly(parent, true);
        receive(increment()).assertError("tampered");
        assertHolds("tampered");
    }

    @Test
    void aParentThatDoesNotFitTheStreamIsRefusedByName() throws IOException {
        receive(Streams.of(lab, 1, List.of(new Command.Subvol(b("impostor"), Btrfs.uuid(first), 1))))
                .assertSuccess();
        receive(increment()).assertError("impostor", "offset");
        assertHolds("impostor");
    }

    @Test
    void aGoodMatchIsFoundBehindAWritableOne() throws IOException {
        Path spoiled = disk.directory("spoiled");
        Program.inProcess("receive", spoiled).input(full()).check();
        Btrfs.setReadOnly(spoiled.resolve("snap.1"), false);
        new Editor(spoiled).remove("snap.1/noise");
        Program.inProcess("receive", disk.directory("good")).input(full()).check();
        receive(increment()).assertSuccess();
        assertReceived(second);
    }

    @Test
    void looksBeyondAMatchThatASubvolMountHides() throws IOException {
        receive(full()).assertSuccess();
        Btrfs.create(disk.path().resolve("vault"));
        Path vault = lab.mount(disk.image(), "subvol=vault").path();
        target = Files.createDirectory(vault.resolve("new"));
        receive(increment()).assertError("parent");

        Program.inProcess("receive", Files.createDirectory(vault.resolve("old")))
                .input(full())
                .check();
        receive(increment()).assertSuccess();
        assertReceived(second);
    }

    @Test
    void worksUnderBindMountsOnBothSides() throws IOException {
        Program.inProcess("receive", disk.directory("hidden")).input(full()).check();
        Path bound = lab.bind(disk.directory("deep/er")).path();
        Program.inProcess("receive", Files.createDirectory(bound.resolve("old")))
                .input(full())
                .check();
        target = Files.createDirectory(bound.resolve("new"));
        receive(Streams.send(
                        lab,
                        "-p",
                        lab.bind(first).path(),
                        lab.mount(source.image(), "subvol=snap.2").path()))
                .assertSuccess();
        assertReceived(second);
    }

    @Test
    void followsAChainOnwardAndBack() throws IOException {
        receive(full()).assertSuccess();
        receive(increment()).assertSuccess();
        Path middle = target;
        target = lab.btrfs().path();
        receive(Streams.send(lab, middle.resolve("snap.1"))).assertSuccess();
        receive(Streams.send(lab, "-p", middle.resolve("snap.1"), middle.resolve("snap.2")))
                .assertSuccess();
        assertReceived(first, second);

        Editor work = new Editor(Btrfs.writableSnapshot(middle.resolve("snap.2"), middle.resolve("work")));
        work.reflink("noise", "made on the backup host");
        Path third = Btrfs.snapshot(work.top(), middle.resolve("third"));
        Path back = Streams.send(lab, "-p", middle.resolve("snap.2"), third);
        assertThat(Streams.commands(back, Command.Write.class)).isEmpty();
        Program.inProcess("receive", source.path()).input(back).check();
        Btrfs.assertReplica(third, source.path().resolve("third"));
    }

    @Test
    void eitherProgramContinuesTheOthersChain() throws IOException {
        History random = History.random(source.directory("random"), 21, 4, 40);
        List<Object> parent = List.of();
        boolean stocksTurn = true;
        for (Path snapshot : random.snapshots()) {
            Program receiver = stocksTurn ? Program.btrfs("receive", target) : Program.inProcess("receive", target);
            Program.inProcess("send", "--compressed-data", parent, snapshot)
                    .pipe(receiver)
                    .check();
            parent = List.of("-p", snapshot);
            stocksTurn = !stocksTurn;
        }
        assertReceived(random.snapshots().toArray(Path[]::new));
    }

    @Test
    void chrootLooksOnlyBelowTheDestination() throws IOException {
        Program.inProcess("receive", disk.directory("backups-not"))
                .input(full())
                .check();
        receive(increment(), "-C").assertError("parent");
        Program.inProcess("receive", disk.directory("backups/old"))
                .input(full())
                .check();
        receive(increment(), "-C").assertSuccess();
        Btrfs.assertReplica(second, target.resolve("snap.2"));
    }
}
