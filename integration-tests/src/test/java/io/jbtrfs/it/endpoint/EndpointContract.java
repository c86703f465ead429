package io.jbtrfs.it.endpoint;

import static io.jbtrfs.it.endpoint.Transfer.announce;
import static io.jbtrfs.it.endpoint.Transfer.chunks;
import static io.jbtrfs.it.endpoint.Transfer.find;
import static io.jbtrfs.it.endpoint.Transfer.local;
import static io.jbtrfs.it.endpoint.Transfer.names;
import static io.jbtrfs.it.endpoint.Transfer.path;
import static io.jbtrfs.it.endpoint.Transfer.request;
import static io.jbtrfs.it.endpoint.Transfer.stream;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.replication.ReplicateOptions;
import io.jbtrfs.replication.Replication;
import io.jbtrfs.replication.Selection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** What replication and pruning rely on in every {@link Endpoint}. */
@KernelTest
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class EndpointContract {
    protected Mount disk;
    protected History history;
    protected Endpoint source;
    protected Endpoint endpoint;
    protected byte[] full;
    protected byte[] incremental;
    private final List<UUID> uuids = new ArrayList<>();
    private Opener place;
    private Lab lab;

    protected interface Opener {
        /** Each call gives another connection to the same place. */
        Endpoint open(String below) throws IOException;
    }

    protected abstract Opener emptyLocation(Lab lab) throws IOException;

    @BeforeAll
    protected void makeHistory(Lab shared) throws IOException {
        disk = shared.btrfs("compress=zstd");
        history = History.random(disk.directory("source"), 9, 3, 25);
        source = shared.keep(local(history.directory()));
        for (Path snapshot : history.snapshots()) {
            uuids.add(Btrfs.uuid(snapshot));
        }
        full = stream(source, request("snap.1", null, "snap.1"));
        incremental = stream(source, request("snap.2", "snap.1", "snap.2"));
    }

    @BeforeEach
    protected void open(Lab own) throws IOException {
        lab = own;
        place = emptyLocation(own);
        endpoint = another("");
    }

    protected Endpoint another(String below) throws IOException {
        return lab.keep(place.open(below));
    }

    protected UUID uuid(int snapshot) {
        return uuids.get(snapshot - 1);
    }

    protected Path emptyDirectory() throws IOException {
        return Files.createTempDirectory(disk.path(), "target");
    }

    @Test
    protected void givesBackWhatItReceived() throws IOException {
        assertThat(names(endpoint)).isEmpty();
        Transfer.replicate(source, endpoint);

        assertThat(another("").list().subvolumes())
                .allMatch(ListedSubvolume::isIntact)
                .map(one -> one.subvolume().streamUuid())
                .isEqualTo(uuids);
        assertThat(new Replication(source, endpoint, ReplicateOptions.DEFAULT)
                        .plan(Selection.ALL)
                        .steps())
                .isEmpty();
        Path restored = emptyDirectory();
        Transfer.replicate(endpoint, local(restored));
        for (Path snapshot : history.snapshots()) {
            Btrfs.assertReplica(snapshot, restored.resolve(snapshot.getFileName()));
        }
    }

    @Test
    protected void aLocationMayNameOneSnapshot() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        endpoint.receive(announce("snap.2", uuid(2)), chunks(incremental));

        var listing = another("/snap.2").list();
        assertThat(listing.kind()).hasToString("SNAPSHOT");
        assertThat(listing.subvolumes()).map(ListedSubvolume::path).containsExactly(path("snap.2"));
        assertThat(listing.siblings()).map(ListedSubvolume::path).containsExactly(path("snap.1"));
        assertThat(listing.directoryId()).isEqualTo(endpoint.list().directoryId());
    }

    @Test
    protected void sendsUnderTheNameAskedForAndAsMuchAsEstimated() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        SendRequest request = request("snap.1", null, "other");
        byte[] sent = stream(endpoint, request);

        assertThat(endpoint.estimate(request).bytes()).isBetween(sent.length / 2L, sent.length * 2L);
        Path restored = emptyDirectory();
        local(restored).receive(announce("other", uuid(1)), chunks(sent));
        Trees.assertSame(history.snap(1), restored.resolve("other"));
    }

    @Test
    protected void namesAreBytes() throws IOException {
        String name = "a b+c%0A&<é>\n\udcff";
        endpoint.receive(announce(name, uuid(1)), chunks(stream(source, request("snap.1", null, name))));

        assertThat(names(another(""))).containsExactly(name);
        assertThat(stream(endpoint, request(name, null, "x"))).isNotEmpty();
        endpoint.delete(path(name));
        assertThat(names(endpoint)).isEmpty();
    }

    @Test
    protected void aBadStreamLeavesNothing() throws IOException {
        byte[] flipped = full.clone();
        flipped[full.length / 2] ^= 1;
        byte[] withoutEnd = Arrays.copyOf(full, full.length - 10);
        List<StreamChunks> streams = List.of(
                () -> null,
                chunks(flipped),
                chunks(withoutEnd),
                chunks(Arrays.copyOf(full, full.length / 2)),
                chunks(withoutEnd, () -> {
                    throw new IOException("the sender failed");
                }));
        for (StreamChunks stream : streams) {
            assertThatThrownBy(() -> endpoint.receive(announce("snap.1", uuid(1)), stream))
                    .isInstanceOf(IOException.class);
            assertThat(names(endpoint)).isEmpty();
        }
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        assertThat(names(endpoint)).containsExactly("snap.1");
    }

    @Test
    protected void refusesWhatWasNotAnnouncedOrLacksItsParent() throws IOException {
        assertThatThrownBy(() -> endpoint.receive(announce("snap.1", uuid(2)), chunks(full)))
                .hasMessageContaining("was announced");
        assertThatThrownBy(() -> endpoint.receive(announce("other", uuid(1)), chunks(full)))
                .hasMessageContaining("was announced");
        assertThatThrownBy(() -> endpoint.receive(announce("snap.2", uuid(2)), chunks(incremental)))
                .hasMessageContaining(uuid(1).toString());
        assertThatThrownBy(() -> endpoint.receive(announce(".jbtrfs-x", uuid(1)), chunks(full)))
                .isInstanceOf(RefusedException.class);
        assertThat(names(endpoint)).isEmpty();
    }

    @Test
    protected void ofTwoWritersTheFirstToFinishKeepsTheName() throws IOException {
        byte[] rivals = stream(source, request("snap.2", null, "snap.1"));
        Iterator<byte[]> end =
                List.of(Arrays.copyOfRange(full, full.length - 10, full.length)).iterator();
        StreamChunks overtaken = chunks(Arrays.copyOf(full, full.length - 10), () -> {
            if (!end.hasNext()) {
                return null;
            }
            another("").receive(announce("snap.1", uuid(2)), chunks(rivals));
            return new StreamChunks.Chunk(ByteBuffer.wrap(end.next()), null);
        });

        assertThatThrownBy(() -> endpoint.receive(announce("snap.1", uuid(1)), overtaken))
                .isInstanceOf(NameTakenException.class);
        assertThatThrownBy(() -> endpoint.receive(announce("snap.1", uuid(1)), chunks(full)))
                .isInstanceOf(NameTakenException.class);
        assertThat(find(endpoint, "snap.1").subvolume().streamUuid()).isEqualTo(uuid(2));
        Path restored = emptyDirectory();
        Transfer.replicate(endpoint, local(restored));
        Trees.assertSame(history.snap(2), restored.resolve("snap.1"));
    }

    @Test
    protected void deletesOnlyWhatItIsAskedTo() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        endpoint.receive(announce("snap.2", uuid(2)), chunks(incremental));

        endpoint.delete(path("snap.2"));
        assertThat(names(another(""))).containsExactly("snap.1");
        assertThatThrownBy(() -> endpoint.delete(path("snap.2"))).hasMessageContaining("there is no snapshot");
        assertThatThrownBy(() -> stream(endpoint, request("snap.2", null, "x")))
                .hasMessageContaining("there is no snapshot");
    }

    @Test
    protected void offersTheFacetsThatItsTraitsPromise() {
        assertThat(endpoint.disk().isPresent()).isEqualTo(endpoint.traits().hasDisk());
        assertThat(endpoint.selfCheck().isPresent()).isEqualTo(endpoint.traits().checksItself());
    }

    @Test
    protected void saysWhetherAnEntryNeedsItsParent() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        endpoint.receive(announce("snap.2", uuid(2)), chunks(incremental));
        assertThat(find(endpoint, "snap.1").stored().parentUuid()).isNull();
        assertThat(find(endpoint, "snap.2").stored().parentUuid())
                .isEqualTo(endpoint.traits().entriesNeedParents() ? uuid(1) : null);
    }
}
