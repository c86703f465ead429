package io.jbtrfs.it.archive;

import static io.jbtrfs.it.endpoint.Transfer.announce;
import static io.jbtrfs.it.endpoint.Transfer.chunks;
import static io.jbtrfs.it.endpoint.Transfer.names;
import static io.jbtrfs.it.endpoint.Transfer.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.archive.ArchiveEndpoint;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.it.endpoint.EndpointContract;
import io.jbtrfs.it.endpoint.Transfer;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What every archive owes on top of being an endpoint. */
abstract class ArchiveContract extends EndpointContract {
    /** Where the current test's archive can be seen as files. */
    Path files;

    AgeKey key;

    @BeforeAll
    void makeKey(Lab lab) throws IOException {
        key = AgeKey.create(lab);
    }

    Endpoint archive(String location, URI server) throws IOException {
        ArchiveOptions options = new ArchiveOptions(
                List.of(key.recipient()), HostPath.of(key.file().toString()), null, server);
        return ArchiveEndpoint.open(Location.parse(Bytes.of(location)), options, S3Server.ENVIRONMENT);
    }

    SelfCheckReport verify() throws IOException {
        return ((ArchiveEndpoint) another("")).verify();
    }

    @Test
    void neverDeletesAParent() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        endpoint.receive(announce("snap.2", uuid(2)), chunks(incremental));

        assertThatThrownBy(() -> endpoint.delete(path("snap.1"))).hasMessageContaining("'snap.2' needs it");
        assertThat(verify().sound()).hasSize(2).allMatch(SelfCheckReport.Sound::streamChecked);
    }

    @Test
    void aChildWhoseParentIsPrunedMeanwhileIsTakenBack() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        StreamChunks overtaken = chunks(incremental, () -> {
            if (!names(another("")).isEmpty()) {
                another("").delete(path("snap.1"));
            }
            return null;
        });

        assertThatThrownBy(() -> endpoint.receive(announce("snap.2", uuid(2)), overtaken))
                .hasMessageContaining("its parent " + uuid(1));
        assertThat(files.resolve("snap.2.json")).doesNotExist();
        assertThat(files.resolve("snap.2.btrfs.zst.age")).doesNotExist();
    }

    @Test
    void aStreamWithoutManifestIsNoSnapshotAndIsReplaced() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        Path stray = Files.writeString(files.resolve("snap.2.btrfs.zst.age"), "left by a run that was killed");
        Files.setLastModifiedTime(stray, FileTime.fromMillis(1_000_000));
        assertThat(names(endpoint)).containsExactly("snap.1");
        assertThat(verify().strays()).containsExactly(Name.of("snap.2.btrfs.zst.age"));

        endpoint.receive(announce("snap.2", uuid(2)), chunks(incremental));
        assertThat(verify().sound()).hasSize(2);
    }

    @Test
    void takesNothingButOneSnapshotThatNeedsOnlyItsParent(Lab lab) throws IOException {
        assertThatThrownBy(() -> endpoint.receive(announce("snap.1", uuid(1)), chunks(full, chunks(full))))
                .hasMessageContaining("goes on after its snapshot");

        History other = new History(emptyDirectory());
        other.live().write("file", Data.noise(1, 100_000));
        other.snapshot();
        other.snapshot();
        byte[] cloning = Transfer.stream(
                lab.keep(Transfer.local(other.directory())),
                new SendRequest(path("snap.2"), null, List.of(path("snap.1")), Name.of("x"), true, null));
        assertThatThrownBy(() -> endpoint.receive(announce("x", Btrfs.uuid(other.snap(2))), chunks(cloning)))
                .hasMessageContaining("may need only its parent");
        assertThat(names(endpoint)).isEmpty();
    }
}
