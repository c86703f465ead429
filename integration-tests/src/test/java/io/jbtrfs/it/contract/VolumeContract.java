package io.jbtrfs.it.contract;

import static io.jbtrfs.it.contract.Subject.identity;
import static io.jbtrfs.it.contract.Subject.path;
import static io.jbtrfs.it.contract.Subject.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** Listing, finding, and the life of a draft. */
public interface VolumeContract {
    Subject subject();

    @Test
    default void aDraftIsInvisibleUntilItIsPublished() throws IOException {
        Volume volume = subject().volume();
        Identity identity = identity("a");
        try (Draft draft = volume.begin(identity, null)) {
            put(draft, "file", Data.noise(1, 10_000));
            draft.checkpoint(Bytes.of("token"));
            assertThat(volume.list()).isEmpty();
            assertThat(volume.contains(identity.name())).isFalse();
            assertThat(volume.find(identity.uuid())).isEmpty();
            draft.publish();
        }
        subject().closeVolume();
        Subvolume published = subject().listed("a");
        assertThat(published.readOnly()).isTrue();
        assertThat(published.receivedUuid()).isEqualTo(identity.uuid());
        assertThat(published.receipt().stransid()).isEqualTo(identity.transid());
        assertThat(published.parentUuid()).isNull();
        assertThat(subject().volume().partialTransfers()).isEmpty();
        assertThat(subject().volume().wasEdited(published)).isFalse();
    }

    @Test
    default void closingDiscardsADraft() throws IOException {
        try (Draft draft = subject().begin("a")) {
            put(draft, "file", Data.noise(1, 10_000));
        }
        assertThat(subject().names()).isEmpty();
        assertThat(subject().volume().partialTransfers()).isEmpty();
        assertThat(subject().publish("a", _ -> {}).paths()).isEmpty();
    }

    @Test
    default void listsOnlySubvolumesDirectlyInTheDirectory() throws IOException {
        subject().withKernel(top -> {
            Path writable = Btrfs.create(top.resolve("here/writable"));
            for (String name : List.of("here/z", "here/a", "here/below/deeper", "here/.jbtrfs-hidden", "elsewhere/b")) {
                Btrfs.snapshot(writable, top.resolve(name));
            }
            Files.createSymbolicLink(top.resolve("here/link"), Path.of("nowhere"));
        });
        assertThat(subject().names()).containsExactly("a", "writable", "z");
        assertThat(subject().volume().list()).extracting(Subvolume::readOnly).containsExactly(true, false, true);
        assertThat(subject().volume().contains(Name.of("link"))).isTrue();
        assertThat(subject().volume().contains(Name.of("b"))).isFalse();
        assertThatThrownBy(() -> subject().volume().open(subject().listed("writable")))
                .isInstanceOf(IOException.class);
    }

    @Test
    default void neverReplacesAName() throws IOException {
        subject().publish("a", draft -> put(draft, "first", Data.text("1")));
        assertThatThrownBy(() -> subject().begin("a")).isInstanceOf(NameTakenException.class);
        assertThatThrownBy(() -> subject().begin("below")).isInstanceOf(NameTakenException.class);
        assertThatThrownBy(() -> subject().volume().takeSnapshot(subject().listed("a"), Name.of("below")))
                .isInstanceOf(IOException.class);
        assertThat(subject().read("a").paths()).containsExactly("first");
    }

    @Test
    default void refusesToPublishOverANameThatAppearedMeanwhile() throws IOException {
        subject().publish("a", draft -> put(draft, "first", Data.text("1")));
        Subvolume first = subject().listed("a");
        try (Draft draft = subject().begin("b")) {
            subject().volume().takeSnapshot(first, Name.of("b"));
            assertThatThrownBy(draft::publish).isInstanceOf(NameTakenException.class);
        }
        assertThat(subject().read("b").paths()).containsExactly("first");
    }

    @Test
    default void findsReceivedCopiesFirstAndOnlyWithinReach() throws IOException {
        subject().withKernel(top -> Btrfs.snapshot(Btrfs.create(top.resolve("live")), top.resolve("here/own")));
        UUID uuid = subject().listed("own").uuid();
        for (String directory : List.of("here/below", Subject.ELSEWHERE)) {
            Identity copy = new Identity(Name.of("in " + directory.replace('/', ' ')), uuid, 1, null);
            try (Draft draft = subject().reopen(directory, Volume.Reach.MOUNT).begin(copy, null)) {
                draft.publish();
            }
        }
        subject()
                .withKernel(top -> Btrfs.snapshot(
                        top.resolve("elsewhere/in elsewhere"),
                        Files.createDirectory(top.resolve("here/.jbtrfs-hidden"))
                                .resolve("hidden")));

        List<Subvolume> anywhere =
                subject().reopen(Subject.HERE, Volume.Reach.MOUNT).find(uuid);
        assertThat(anywhere)
                .extracting(found -> found.name().toString())
                .containsExactlyInAnyOrder("in here below", "in elsewhere", "own")
                .endsWith("own");
        assertThat(subject().reopen(Subject.HERE, Volume.Reach.DIRECTORY).find(uuid))
                .extracting(found -> found.name().toString())
                .containsExactly("in here below", "own");
        assertThat(subject().volume().find(new UUID(1, 2))).isEmpty();
    }

    @Test
    default void aChildStartsAsItsParentAndLeavesItAlone() throws IOException {
        subject().publish("a", draft -> put(draft, "file", Data.noise(1, 8192)));
        Contents child = subject().publish("b", "a", draft -> {
            draft.rename(path("file"), path("moved"));
            draft.truncate(path("moved"), 5000);
        });
        assertThat(child.data("moved")).isEqualTo(Arrays.copyOf(Data.noise(1, 8192), 5000));
        assertThat(subject().read("a").data("file")).isEqualTo(Data.noise(1, 8192));
        assertThat(subject().listed("b").parentUuid())
                .isEqualTo(subject().listed("a").uuid());
    }

    @Test
    default void resumesExactlyAtTheLastCheckpoint() throws IOException {
        Bytes token = Bytes.copyOf(Data.noise(9, PartialTransfer.MAX_TOKEN_SIZE));
        Timestamp time = new Timestamp(1234, 5);
        try (Draft draft = subject().begin("a")) {
            put(draft, "kept", Data.noise(1, 10_000));
            draft.checkpoint(Bytes.of("earlier"));
            put(draft, "sealed", Data.text("x"));
            draft.setFlags(path("sealed"), InodeFlags.IMMUTABLE, InodeFlags.REPLICATED);
            draft.setOwner(BytePath.TOP, 5, 6);
            draft.setPermissions(BytePath.TOP, 0751);
            draft.setTimes(BytePath.TOP, time, time);
            draft.checkpoint(token);
            draft.write(path("kept"), 0, ByteBuffer.wrap(Data.text("too late")));
            put(draft, "lost", Data.text("too late"));
        }
        subject().closeVolume();
        subject().publish("bystander", _ -> {});
        List<PartialTransfer> partials = subject().volume().partialTransfers();
        assertThat(partials).extracting(PartialTransfer::token).containsExactly(token);
        assertThat(partials.getFirst().identity()).isEqualTo(identity("a"));

        Contents result = subject()
                .finish(
                        subject().volume().resume(partials.getFirst()),
                        "a",
                        draft -> put(draft, "rest", Data.text("y")));
        assertThat(result.paths()).containsExactly("kept", "rest", "sealed");
        assertThat(result.data("kept")).isEqualTo(Data.noise(1, 10_000));
        assertThat(result.item("sealed").flags() & InodeFlags.REPLICATED).isEqualTo(InodeFlags.IMMUTABLE);
        assertThat(result.item(""))
                .extracting(InodeItem::uid, InodeItem::permissions, InodeItem::mtime)
                .containsExactly(5L, 0751, time);
        assertThat(result.inode("").xattrs()).isEmpty();
        assertThat(subject().volume().partialTransfers()).isEmpty();
    }

    @Test
    default void aPartialTransferBelongsToItsLiveReceiver() throws IOException {
        Volume volume = subject().volume();
        try (Draft draft = subject().begin("a")) {
            draft.checkpoint(Bytes.of("token"));
        }
        PartialTransfer partial = volume.partialTransfers().getFirst();
        try (Draft draft = volume.resume(partial)) {
            assertThatThrownBy(() -> volume.resume(partial)).isInstanceOf(IOException.class);
            assertThatThrownBy(() -> volume.discard(partial)).isInstanceOf(IOException.class);
            draft.createFile(path("lost"));
        }
        assertThat(volume.partialTransfers()).containsExactly(partial);
        volume.discard(partial);
        assertThat(volume.partialTransfers()).isEmpty();
        assertThatThrownBy(() -> volume.resume(partial)).isInstanceOf(IOException.class);
    }

    @Test
    default void salvagesUnderTheFirstFreeName() throws IOException {
        for (String expected : List.of("a.partial", "a.partial.1")) {
            try (Draft draft = subject().begin("a")) {
                put(draft, "file", Data.text(expected));
                assertThat(draft.salvage()).isEqualTo(Name.of(expected));
            }
            assertThat(subject().listed(expected).readOnly()).isFalse();
            assertThat(subject().listed(expected).receipt()).isNull();
        }
        subject().volume().takeSnapshot(subject().listed("a.partial"), Name.of("look"));
        assertThat(subject().read("look").data("file")).isEqualTo(Data.text("a.partial"));
    }

    @Test
    default void takesAndDeletesSnapshots() throws IOException {
        subject().withKernel(top -> new Editor(Btrfs.create(top.resolve("here/live"))).write("file", "x"));
        Subvolume live = subject().listed("live");
        Subvolume taken = subject().volume().takeSnapshot(live, Name.of("taken"));
        assertThat(taken.readOnly()).isTrue();
        assertThat(taken.parentUuid()).isEqualTo(live.uuid());

        subject().volume().delete(Name.of("live"));
        assertThatThrownBy(() -> subject().volume().delete(Name.of("below"))).isInstanceOf(IOException.class);
        assertThatThrownBy(() -> subject().volume().delete(Name.of("absent"))).isInstanceOf(IOException.class);
        subject().closeVolume();
        assertThat(subject().names()).containsExactly("taken");
        assertThat(subject().volume().contains(Name.of("below"))).isTrue();
        assertThat(subject().volume().find(live.uuid())).isEmpty();
        assertThat(subject().read("taken").data("file")).isEqualTo(Data.text("x"));
    }

    @Test
    default void knowsAnEditedReplicaFromARenamedOne() throws IOException {
        subject().publish("a", draft -> put(draft, "file", Data.text("x")));
        subject().publish("b", draft -> put(draft, "file", Data.text("x")));
        subject().withKernel(top -> {
            Path edited = top.resolve("here/a");
            Btrfs.setReadOnly(edited, false);
            new Editor(edited).write("file", "y");
            Btrfs.setReadOnly(edited, true);
            new Editor(top).rename("here/b", "here/renamed");
        });
        assertThat(subject().volume().wasEdited(subject().listed("a"))).isTrue();
        assertThat(subject().volume().wasEdited(subject().listed("renamed"))).isFalse();
    }

    @Test
    default void freeSpaceShrinksWithWhatIsStored() throws IOException {
        long before = subject().volume().freeBytes();
        subject().publish("a", draft -> put(draft, "file", Data.noise(1, 8 << 20)));
        assertThat(before).isBetween(Lab.GIB / 2, Lab.GIB);
        assertThat(before - subject().volume().freeBytes()).isBetween(7 * Lab.MIB, 200 * Lab.MIB);
    }
}
