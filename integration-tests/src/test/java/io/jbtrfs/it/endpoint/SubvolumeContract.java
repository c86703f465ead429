package io.jbtrfs.it.endpoint;

import static io.jbtrfs.it.endpoint.Transfer.announce;
import static io.jbtrfs.it.endpoint.Transfer.chunks;
import static io.jbtrfs.it.endpoint.Transfer.names;
import static io.jbtrfs.it.endpoint.Transfer.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.facet.CompletedScrub;
import io.jbtrfs.endpoint.facet.DigestFacet;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.endpoint.facet.TreeDigest;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What every endpoint that keeps subvolumes owes on top: the facets for snapshots, digests and the disk. */
abstract class SubvolumeContract extends EndpointContract {
    @Test
    void digestsTellEqualSnapshotsFromDifferentOnes() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        DigestFacet here = endpoint.digests().orElseThrow();
        DigestFacet original = source.digests().orElseThrow();
        DigestScope scope = new DigestScope(false, Exclusions.NONE);
        TreeDigest digest = here.digest(path("snap.1"), scope);
        assertThat(digest)
                .isEqualTo(original.digest(path("snap.1"), scope))
                .isNotEqualTo(original.digest(path("snap.2"), scope));

        Set<Integer> all = IntStream.range(0, TreeDigest.BUCKETS).boxed().collect(Collectors.toSet());
        assertThat(here.digestPaths(path("snap.1"), scope, all))
                .hasSize((int) digest.paths())
                .containsExactlyInAnyOrderElementsOf(original.digestPaths(path("snap.1"), scope, all));
    }

    @Test
    void takesASnapshotOfALiveSubvolume() throws IOException {
        Path live = emptyDirectory().resolve("live");
        Program.btrfs("subvolume", "create", live).check();
        Program.btrfs("subvolume", "create", live.resolve("nested")).check();
        HostPath subvolume = HostPath.of(live.toString());
        SnapshotFacet snapshots = endpoint.snapshots().orElseThrow();

        assertThat(snapshots.describe(subvolume).nested()).containsExactly(path("nested"));
        Subvolume taken = snapshots.takeSnapshot(subvolume, Name.of("taken"));
        assertThat(taken.readOnly()).isTrue();
        assertThat(taken.parentUuid()).isEqualTo(Btrfs.uuid(live));
        assertThatThrownBy(() -> snapshots.takeSnapshot(subvolume, Name.of("taken")))
                .isInstanceOf(NameTakenException.class);
        assertThatThrownBy(() -> snapshots.takeSnapshot(subvolume, Name.of(".jbtrfs-x")))
                .isInstanceOf(RefusedException.class);
        assertThat(names(endpoint)).containsExactly("taken");
    }

    @Test
    void scrubsItsDiskAndRemembersThat() throws IOException {
        DiskFacet facet = endpoint.disk().orElseThrow();
        CompletedScrub scrub = facet.scrub(() -> false);
        assertThat(scrub.bytes()).isPositive();
        assertThat(scrub.uncorrectableErrors()).isZero();
        assertThat(facet.health().orElseThrow().scrub().progress()).isEqualTo(DiskHealth.Progress.FINISHED);
    }
}
