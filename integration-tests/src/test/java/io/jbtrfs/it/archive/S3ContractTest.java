package io.jbtrfs.it.archive;

import static io.jbtrfs.it.endpoint.Transfer.announce;
import static io.jbtrfs.it.endpoint.Transfer.chunks;
import static io.jbtrfs.it.endpoint.Transfer.names;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.it.archive.FaultyProxy.Fault;
import io.jbtrfs.it.endpoint.Transfer;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.OccupiedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The contract on S3Proxy, while every third request fails; and what only a bucket can get wrong. */
class S3ContractTest extends ArchiveContract {
    private FaultyProxy proxy;
    private String location;
    private History large;
    private byte[] threeParts;

    @BeforeAll
    void makeLargeStream(Lab lab) throws IOException {
        large = new History(emptyDirectory());
        large.live().write("noise", Data.noise(1, 17 << 20));
        large.snapshot();
        threeParts =
                Transfer.stream(lab.keep(Transfer.local(large.directory())), Transfer.request("snap.1", null, "large"));
    }

    @Override
    protected Opener emptyLocation(Lab lab) throws IOException {
        String prefix = "machines/" + UUID.randomUUID();
        location = "s3://" + S3Server.BUCKET + "/" + prefix;
        files = S3Server.get().files(prefix);
        proxy = lab.keep(new FaultyProxy(S3Server.get()));
        proxy.spoilRegularly();
        return below -> archive(location + below, proxy.uri());
    }

    private void receiveLarge(StreamChunks stream) throws IOException {
        another("").receive(announce("large", Btrfs.uuid(large.snap(1))), stream);
    }

    @Test
    void anOutageCostsOnePartAndADownloadGoesOn() throws IOException {
        AtomicInteger outage = new AtomicInteger(6);
        AtomicInteger completions = new AtomicInteger();
        proxy.spoil(head -> {
            if (head.contains("partNumber=2") && outage.decrementAndGet() >= 0) {
                return outage.get() % 2 == 0 ? Fault.UNAVAILABLE : Fault.DROP_REQUEST;
            }
            boolean completion = head.startsWith("POST") && head.contains("uploadId=");
            return completion && completions.getAndIncrement() == 0 ? Fault.DROP_ANSWER : Fault.NONE;
        });
        receiveLarge(chunks(threeParts));
        assertThat(Stream.of(1, 2, 3, 4).map(part -> proxy.count("partNumber=" + part)))
                .containsExactly(1L, 7L, 1L, 0L);

        AtomicInteger cuts = new AtomicInteger(3);
        proxy.spoil(head -> head.contains(".age ") && cuts.decrementAndGet() >= 0 ? Fault.CUT_ANSWER : Fault.NONE);
        Path restored = emptyDirectory();
        Transfer.replicate(endpoint, Transfer.local(restored));
        Trees.assertSame(large.snap(1), restored.resolve("large"));
        assertThat(proxy.count("GET", "Range: bytes=")).isEqualTo(3);
    }

    @Test
    void anUploadThatFailsIsAborted() throws IOException {
        proxy.spoil(head -> head.contains("partNumber=2") ? Fault.DENIED : Fault.NONE);
        assertThatThrownBy(() -> receiveLarge(chunks(threeParts)))
                .isInstanceOf(RefusedException.class)
                .hasMessageContainingAll("large.btrfs.zst.age", "403 AccessDenied");
        assertThat(aborts()).isEqualTo(1);
        assertThat(files.resolve("large.btrfs.zst.age")).doesNotExist();
    }

    @Test
    void aDeniedManifestTakesItsStreamAlong() throws IOException {
        proxy.spoil(head -> head.startsWith("PUT") && head.contains(".json") ? Fault.DENIED : Fault.NONE);
        assertThatThrownBy(() -> endpoint.receive(announce("snap.1", uuid(1)), chunks(full)))
                .isInstanceOf(RefusedException.class);
        assertThat(files.resolve("snap.1.btrfs.zst.age")).doesNotExist();
    }

    @Test
    void aManifestThatCannotBePutBackDoesNotHideWhyPruningStopped() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        proxy.spoil(head ->
                proxy.count("DELETE", "snap.1.json") > 0 && !head.startsWith("DELETE") ? Fault.DENIED : Fault.NONE);

        assertThatThrownBy(() -> endpoint.delete(Transfer.path("snap.1")))
                .hasMessageContainingAll("cannot list", "could not be put back", "snap.1.json");
    }

    @Test
    void anAbandonedUploadGoesOnceItIsOld() throws IOException {
        abandonUpload();
        another("").receive(announce("snap.1", uuid(1)), chunks(full));
        assertThat(aborts()).isEqualTo(1);

        proxy.spoil(head -> head.startsWith("GET") && head.contains("upload") ? Fault.LONG_AGO : Fault.NONE);
        another("").receive(announce("snap.2", uuid(2)), chunks(incremental));
        assertThat(aborts()).isEqualTo(2);
    }

    @Test
    void anAbandonedUploadGoesOnceItsSnapshotIsArchived() throws IOException {
        abandonUpload();
        receiveLarge(chunks(threeParts));
        assertThat(aborts()).isEqualTo(2);
        assertThat(verify().sound()).hasSize(1);
    }

    /** Its own attempt to abort is denied. */
    private void abandonUpload() {
        proxy.spoil(head -> head.startsWith("DELETE") || head.contains("partNumber=2") ? Fault.DENIED : Fault.NONE);
        assertThatThrownBy(() -> receiveLarge(chunks(threeParts))).isInstanceOf(RefusedException.class);
        proxy.spoil(_ -> Fault.NONE);
    }

    private long aborts() {
        return proxy.count("DELETE", "uploadId=");
    }

    @Test
    void aFreshStreamWithoutManifestMayBeAnotherWriters() throws IOException {
        Path theirs = Files.writeString(Files.createDirectories(files).resolve("snap.1.btrfs.zst.age"), "theirs");
        assertThatThrownBy(() -> endpoint.receive(announce("snap.1", uuid(1)), chunks(full)))
                .isInstanceOf(OccupiedException.class);
        assertThat(theirs).hasContent("theirs");
    }

    @Test
    void aListingOfOverAThousandObjectsIsComplete() throws IOException {
        endpoint.receive(announce("snap.1", uuid(1)), chunks(full));
        for (int i = 0; i < 1100; i++) {
            Files.writeString(files.resolve("left." + i + ".btrfs.zst"), "x");
        }
        SelfCheckReport report = verify();
        assertThat(report.strays()).hasSize(1100);
        assertThat(report.sound()).map(SelfCheckReport.Sound::name).containsExactly(Name.of("snap.1"));
        assertThat(proxy.count("continuation-token")).isPositive();
    }

    @Test
    void tellsAMissingBucketFromAServerThatIsAway(Lab lab) throws IOException {
        proxy.spoil(_ -> Fault.NONE);
        assertThatThrownBy(() -> names(lab.keep(archive("s3://no-such-bucket/x", proxy.uri()))))
                .isInstanceOf(MissingLocationException.class);
        proxy.spoil(_ -> Fault.DROP_REQUEST);
        assertThatThrownBy(() -> names(endpoint)).isInstanceOf(UnreachableException.class);
    }

    @Test
    void theLauncherTakesItsKeysFromTheEnvironmentAndStaysQuiet() throws IOException {
        proxy.spoil(_ -> Fault.NONE);
        var archived = launch(S3Server.ENVIRONMENT, "-q", "replicate", history.snap(1), location)
                .check();
        assertThat(archived.err()).isEmpty();
        assertThat(names(endpoint)).containsExactly("snap.1");

        Map<String, String> wrong = new HashMap<>(S3Server.ENVIRONMENT);
        wrong.put("AWS_SECRET_ACCESS_KEY", "wrong");
        launch(wrong, "list", location).run().assertError("403", "check the credentials");
    }

    @Test
    void archivingStaysWithin300MiB(Lab lab) throws IOException {
        int mebibytes = Soak.count(20, 4096);
        History huge = new History(
                lab.mount(lab.btrfsImage((mebibytes + 1024) * Lab.MIB)).directory("source"));
        byte[] noise = Data.noise(1, 10 << 20);
        for (int done = 0; done < mebibytes; done += 10) {
            // It repeats further apart than zstd looks.
            huge.live().write("noise" + done, noise);
        }
        huge.snapshot();
        proxy.spoil(_ -> Fault.NONE);
        Path peak = lab.file("peak");
        Program.of(
                        List.of("/usr/bin/time", "-o", peak, "-f", "%M"),
                        command(
                                S3Server.ENVIRONMENT,
                                "replicate",
                                huge.snap(1),
                                location,
                                "--recipient",
                                key.recipient()))
                .check();
        assertThat(Files.size(files.resolve("snap.1.btrfs.zst.age"))).isGreaterThan(mebibytes * Lab.MIB);
        assertThat(Long.parseLong(Files.readString(peak).strip())).as("KiB").isLessThan(300 * 1024);
    }

    private Program launch(Map<String, String> environment, Object... arguments) throws IOException {
        return Program.of(command(environment, arguments));
    }

    private List<Object> command(Map<String, String> environment, Object... arguments) throws IOException {
        return List.of(
                List.of("env", "-i", "PATH=" + System.getenv("PATH")),
                environment.entrySet(),
                Project.launcher(),
                List.of(arguments),
                List.of("--s3-endpoint", proxy.uri()));
    }
}
