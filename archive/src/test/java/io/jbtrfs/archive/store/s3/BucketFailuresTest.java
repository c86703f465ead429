package io.jbtrfs.archive.store.s3;

import static io.jbtrfs.archive.store.s3.CannedServer.SILENCE;
import static io.jbtrfs.archive.store.s3.CannedServer.answer;
import static io.jbtrfs.archive.store.s3.CannedServer.error;
import static io.jbtrfs.archive.store.s3.CannedServer.listing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.jbtrfs.archive.ArchiveEndpoint;
import io.jbtrfs.archive.store.ColdStorageException;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.archive.store.Stores;
import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A bucket that is busy, silent, full, cold or empty. The timeout only turns a hang into a failure. */
@Timeout(value = 100, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BucketFailuresTest {
    private static final Map<String, String> ENVIRONMENT =
            Map.of("AWS_ACCESS_KEY_ID", "dummy", "AWS_SECRET_ACCESS_KEY", "dummy", "HOME", "/nonexistent");
    private static final Duration NEVER = Duration.ofHours(1);
    private static final Name STREAM = Name.of("a.btrfs.zst");

    private final Cleanup opened = new Cleanup();
    private final List<String> retries = new CopyOnWriteArrayList<>();
    private CannedServer server;

    @BeforeEach
    void listen() throws IOException {
        server = opened.add(new CannedServer());
    }

    @AfterEach
    void close() throws IOException {
        opened.close();
    }

    @Test
    void aBusyServerIsAFailureAndOnlyAnUploadWaitsLongForIt() throws IOException {
        Store store = store(Duration.ZERO, NEVER);
        server.answers = _ -> error(503, "SlowDown");
        assertThatThrownBy(store::list).isExactlyInstanceOf(IOException.class).hasMessageContaining("503 SlowDown");
        assertThat(retries)
                .hasSize(7)
                .last()
                .isEqualTo("7 cannot list 's3://bucket/p': the server answers 503 SlowDown");

        server.answers = _ -> listing();
        store.list();
        try (Store.Upload _ = store.create(STREAM, 0)) {
            assertThat(attemptsWhileBusy(store)).as("before a part has arrived").isEqualTo(8);
        }

        server.answers = _ -> listing();
        store.list();
        try (Store.Upload _ = store.create(STREAM, 0)) {
            ((S3Store) store).bucket().retries().partArrived();
            assertThat(attemptsWhileBusy(store)).isEqualTo(65);
            assertThat(attemptsWhileBusy(store)).as("once it has been given up").isEqualTo(8);
        }
    }

    private int attemptsWhileBusy(Store store) {
        server.answers = _ -> error(503, "SlowDown");
        server.requests.clear();
        assertThatThrownBy(store::list).isExactlyInstanceOf(IOException.class);
        return server.requests.size();
    }

    @Test
    void anAnswerOfAnotherSizeThanTheListedOneIsNotTheFile() throws IOException {
        Store store = store(Duration.ZERO, NEVER);
        server.answers = _ -> answer(
                200,
                "<ListBucketResult><IsTruncated>false</IsTruncated><Contents><Key>p/a.btrfs.zst</Key><Size>99</Size>"
                        + "<LastModified>2040-01-01T00:00:00Z</LastModified></Contents></ListBucketResult>");
        assertThat(store.list()).containsOnlyKeys(STREAM);
        server.answers = _ -> answer(200, "<html>Log in</html>");

        assertThatThrownBy(() -> store.read(STREAM))
                .isExactlyInstanceOf(IOException.class)
                .hasMessageContaining("has 19 bytes, and not the 99");
    }

    @Test
    void onlyALackOfAnswersMakesAServerAway() throws IOException {
        assertThatThrownBy(store(Duration.ZERO, Duration.ofMillis(100))::list)
                .isInstanceOfSatisfying(
                        UnreachableException.class,
                        e -> assertThat(e.isWaitedOut()).isTrue())
                .hasMessageContaining("does not answer");

        Store store = store(Duration.ZERO, NEVER);
        server.answers = _ -> answer(200, "<html>Welcome</html>");
        assertThatThrownBy(store::list).isExactlyInstanceOf(IOException.class);

        server.close();
        assertThatThrownBy(store::list)
                .isInstanceOfSatisfying(
                        UnreachableException.class,
                        e -> assertThat(e.isWaitedOut()).isFalse());
    }

    @Test
    void anInterruptEndsEveryWait() throws IOException {
        Store store = store(NEVER, NEVER);
        assertInterrupted("GET", _ -> SILENCE, store::list);

        server.answers = _ -> "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf";
        try (var download = store.read(STREAM).orElseThrow()) {
            Thread reader = Thread.currentThread();
            Thread.startVirtualThread(() -> {
                while (reader.getState() != Thread.State.TIMED_WAITING) {
                    Thread.onSpinWait();
                }
                reader.interrupt();
            });
            assertWasInterrupted(download::readAllBytes);
        }

        String begun =
                answer(200, "<InitiateMultipartUploadResult><UploadId>1</UploadId></InitiateMultipartUploadResult>");
        assertInterrupted("PUT", request -> request.startsWith("POST") ? begun : SILENCE, () -> {
            try (Store.Upload upload = store.create(STREAM, 0)) {
                upload.write(new byte[9 << 20], 0, 9 << 20);
                upload.commit();
            }
        });

        assertInterrupted(
                "GET /bucket/p/a.json",
                request -> request.contains("list-type") ? listing("p/a.json") : SILENCE,
                archive("/p")::list);

        Retries pausing = new Retries(NEVER, NEVER);
        pausing.reportTo((_, _, _) -> Thread.currentThread().interrupt());
        assertWasInterrupted(() -> pausing.run("list", () -> {
            throw new IOException("broken");
        }));
    }

    private void assertInterrupted(String at, UnaryOperator<String> answers, ThrowingCallable call) {
        Thread caller = Thread.currentThread();
        server.answers = request -> {
            if (request.startsWith(at)) {
                caller.interrupt();
            }
            return answers.apply(request);
        };
        assertWasInterrupted(call);
    }

    private static void assertWasInterrupted(ThrowingCallable call) {
        Throwable thrown = catchThrowable(call);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(thrown).isExactlyInstanceOf(InterruptedIOException.class);
    }

    @Test
    void namesWhatAnAnswerMeans() throws IOException {
        Store store = store(Duration.ZERO, NEVER);
        for (String full : List.of(
                error(403, "QuotaExceeded"),
                error(507, "XMinioStorageFull"),
                error(400, "XMinioAdminBucketQuotaExceeded"),
                answer(507, ""))) {
            server.answers = _ -> full;
            assertThatThrownBy(store::list).matches(Causes::isNoSpace);
        }
        server.answers = _ -> error(403, "InvalidObjectState");
        assertThatThrownBy(() -> store.read(STREAM))
                .isInstanceOf(ColdStorageException.class)
                .hasMessageNotContaining("credentials");
        server.answers = _ -> error(400, "ExpiredToken");
        assertThatThrownBy(store::list).isInstanceOf(RefusedException.class).hasMessageContaining("renew");
        assertThat(retries).isEmpty();
    }

    @Test
    void aColdManifestIsNotCheckedButOneThatNobodyMayReadIsAFailure() throws IOException {
        String files = listing("p/a.json", "p/a.btrfs.zst");
        server.answers = request -> request.contains("list-type") ? files : error(403, "InvalidObjectState");
        SelfCheckReport report = archive("/p").selfCheck().orElseThrow().verify();
        assertThat(report.faults()).isEmpty();
        assertThat(report.unchecked())
                .singleElement()
                .matches(one -> one.reason().contains("cold storage"));

        server.answers = request -> request.contains("list-type") ? files : error(403, "AccessDenied");
        assertThatThrownBy(archive("/p")::list).isInstanceOf(RefusedException.class);
    }

    @Test
    void anEmptyPrefixIsADirectoryUnlessItLiesInAnArchive() throws IOException {
        server.answers =
                request -> request.matches(".*prefix=p%2F[ &].*") ? listing("p/a.json", "p/a.btrfs.zst") : listing();
        assertThat(archive("/").list().kind()).isEqualTo(Listing.Kind.DIRECTORY);
        assertThat(archive("/new/one").list().kind()).isEqualTo(Listing.Kind.DIRECTORY);
        assertThat(archive("/p/typo").list().kind()).isEqualTo(Listing.Kind.ABSENT);
    }

    private Store store(Duration delay, Duration silence) throws IOException {
        Location.S3 location = new Location.S3("bucket", HostPath.of("/p"));
        Stores stores =
                opened.add(BucketClient.connect(location, server.uri(), ENVIRONMENT, new Retries(delay, silence)));
        stores.reportRetriesTo((cause, attempt, _) -> retries.add(attempt + " " + cause.getMessage()));
        return stores.at(location.path());
    }

    private Endpoint archive(String prefix) throws IOException {
        return opened.add(ArchiveEndpoint.open(
                new Location.S3("bucket", HostPath.of(prefix)),
                new ArchiveOptions(List.of(), null, null, server.uri()),
                ENVIRONMENT));
    }
}
