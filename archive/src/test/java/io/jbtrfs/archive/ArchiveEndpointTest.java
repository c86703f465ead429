package io.jbtrfs.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.archive.store.DirectoryStore;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damage, what only looks like it, and lineage, in a directory with the chain s1, s2, s3. */
class ArchiveEndpointTest {
    private static final int NONE = 0;

    @TempDir
    Path vault;

    private interface Interference {
        void before(String method, String firstArgument) throws IOException;
    }

    @BeforeEach
    void archiveAChain() throws IOException {
        for (int number = 1; number <= 3; number++) {
            receive(number, number - 1, NONE);
        }
    }

    @Test
    void provenDamageShowsInListingsUntilItIsRepaired() throws IOException {
        byte[] sound = spoil("s2.btrfs.zst");
        assertThat(forms()).allMatch(form -> form.fault() == null);
        assertThat(outcome(verify())).isEqualTo("sound [s1], lost [s2, s3], unchecked []");
        assertThat(forms()).map(form -> form.damage() != null).containsExactly(false, true, false);
        assertThat(forms()).map(form -> form.fault() != null).containsExactly(false, true, true);
        assertThat(forms()).allMatch(form -> form.whyNotSent() == null && !form.unchecked());
        assertThatThrownBy(() -> receive(4, 3, NONE)).hasMessageContaining("cannot be restored");
        assertThat(outcome(verify(failing("read", "s2.btrfs.zst")))).contains("lost [s2, s3]");

        Files.write(vault.resolve("s2.btrfs.zst"), sound);
        restore(2);
        assertThat(verify(failing("delete", "s2.damaged")).warnings())
                .singleElement()
                .asString()
                .contains("stays marked");
        assertThat(outcome(verify())).isEqualTo("sound [s1, s2, s3], lost [], unchecked []");
        assertThat(vault.resolve("s2.damaged")).doesNotExist();
    }

    @Test
    void aMarkerThatARestoreLeftDoesNotCondemnTheSameBytesArchivedAfresh() throws IOException {
        spoil("s3.btrfs.zst");
        assertThatThrownBy(() -> restore(3)).isInstanceOf(DamagedException.class);
        assertThat(forms().getLast().damage()).contains("s3.btrfs.zst", "is damaged");
        Path marker = vault.resolve("s3.damaged");
        String stale = Files.readString(marker);
        Files.delete(vault.resolve("s3.json"));
        receive(3, 2, NONE);
        assertThat(marker).doesNotExist();

        Files.writeString(marker, stale);
        assertThat(forms().getLast().fault()).isNull();
        Files.writeString(marker, stale.replace("\"version\" : 1", "\"version\" : 2"));
        assertThat(forms().getLast().fault()).contains("s3.damaged");
    }

    @Test
    void damageThatCannotBeRecordedIsStillReported() throws IOException {
        spoil("s3.btrfs.zst");
        SelfCheckReport report = verify(failing("put", "s3.damaged"));
        assertThat(outcome(report)).isEqualTo("sound [s1, s2], lost [s3], unchecked []");
        assertThat(report.warnings()).singleElement().asString().contains("'s3' is not recorded");
    }

    @Test
    void whatCannotBeReadIsNotLost() throws IOException {
        assertThat(outcome(verify(failing("read", "s2.btrfs.zst"))))
                .isEqualTo("sound [s1], lost [], unchecked [s2, s3]");
        assertThat(forms()).allMatch(form -> form.fault() == null);

        edit("s2.json", "\"version\" : 1", "\"version\" : 2");
        assertThat(outcome(verify())).contains("sound [s1], lost []", "s2", "s3");
        assertThat(forms()).filteredOn(StoredForm::unchecked).hasSize(2).allMatch(form -> form.damage() == null);
        assertThatThrownBy(() -> open().delete(BytePath.of(Name.of("s1"))))
                .hasMessageContaining("needs a newer jbtrfs");
        edit("s2.json", "\"version\" : 2", "\"version\" : 1");

        Files.writeString(vault.resolve("old.btrfs.xz"), "packed");
        Files.writeString(vault.resolve("old.btrfs.xz.info"), "RECEIVED_UUID=" + uuid(9) + "\n");
        assertThat(outcome(verify())).isEqualTo("sound [s1, s2, s3], lost [], unchecked [old]");
    }

    @Test
    void provenDamageCostsWhatIsBuiltOnItWhetherOrNotThatCanBeRead() throws IOException {
        spoil("s1.btrfs.zst");
        assertThat(outcome(verify(failing("read", "s2.btrfs.zst"))))
                .isEqualTo("sound [], lost [s1, s2, s3], unchecked []");
    }

    @Test
    void aSnapshotThatIsPrunedDuringTheCheckIsNotLost() throws IOException {
        SelfCheckReport report = verify((method, file) -> {
            if (method.equals("read") && file.equals("s3.btrfs.zst")) {
                open().delete(BytePath.of(Name.of("s3")));
                Files.writeString(vault.resolve(file), "another run's");
            }
        });
        assertThat(outcome(report)).isEqualTo("sound [s1, s2], lost [], unchecked [s3]");
        assertThat(vault.resolve("s3.damaged")).doesNotExist();
    }

    @Test
    void chainsThatFollowEachOtherShareAnOriginWhichOutlastsTheFirst() throws IOException {
        for (String manifest : List.of("s1.json", "s2.json", "s3.json")) {
            edit(manifest, "\"origin\"", "\"ignored\"");
        }
        receive(4, 3, NONE);
        receive(5, NONE, 4);
        receive(6, NONE, NONE);
        receive(7, 5, NONE);
        receive(8, NONE, 99);
        edit("s7.json", "\"origin\"", "\"ignored\"");
        assertThat(origins()).containsExactly(null, null, null, 1L, 1L, 6L, null, 99L);
        for (int number = 4; number >= 1; number--) {
            open().delete(BytePath.of(Name.of("s" + number)));
        }
        assertThat(origins()).containsExactly(1L, 6L, null, 99L);
    }

    private Endpoint open() throws IOException {
        return ArchiveEndpoint.open(
                new Location.Archive(HostPath.of(vault.toString())),
                new ArchiveOptions(List.of(), null, null, null),
                Map.of());
    }

    private static UUID uuid(int number) {
        return new UUID(1, number);
    }

    private void receive(int number, int parent, int follows) throws IOException {
        Name name = Name.of("s" + number);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        StreamWriter writer = new StreamWriter(ByteChannels.writingTo(bytes), 2);
        writer.startStream();
        writer.write(
                parent == NONE
                        ? new Command.Subvol(name.bytes(), uuid(number), 1)
                        : new Command.Snapshot(name.bytes(), uuid(number), 1, uuid(parent), 1));
        writer.write(new Command.Unlink(Bytes.of("file")));
        writer.write(new Command.End());
        writer.flush();
        Iterator<byte[]> all = List.of(bytes.toByteArray()).iterator();
        open().receive(
                        new ReceiveRequest(
                                name,
                                uuid(number),
                                true,
                                Exclusions.NONE,
                                null,
                                0,
                                null,
                                follows == NONE ? null : uuid(follows)),
                        () -> all.hasNext() ? new StreamChunks.Chunk(ByteBuffer.wrap(all.next()), null) : null);
    }

    private void restore(int number) throws IOException {
        Name name = Name.of("s" + number);
        try (OutgoingStream stream =
                open().send(new SendRequest(BytePath.of(name), null, List.of(), name, true, null))) {
            assertThat(stream.next()).isNotNull();
            assertThat(stream.next()).isNull();
        }
    }

    private List<StoredForm> forms() throws IOException {
        return open().list().subvolumes().stream().map(ListedSubvolume::stored).toList();
    }

    private List<Long> origins() throws IOException {
        return open().list().subvolumes().stream()
                .map(listed -> listed.origin() == null ? null : listed.origin().getLeastSignificantBits())
                .toList();
    }

    private SelfCheckReport verify() throws IOException {
        return open().selfCheck().orElseThrow().verify();
    }

    private SelfCheckReport verify(Interference interference) throws IOException {
        Store real = new DirectoryStore(HostPath.of(vault.toString()));
        Store store = (Store) Proxy.newProxyInstance(
                Store.class.getClassLoader(), new Class<?>[] {Store.class}, (_, method, arguments) -> {
                    interference.before(method.getName(), arguments == null ? "" : arguments[0].toString());
                    try {
                        return method.invoke(real, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
        Catalog catalog = new Catalog(store);
        return new ArchiveCheck(store, catalog, catalog.read(), null).run(null);
    }

    private static Interference failing(String method, String file) {
        return (called, argument) -> {
            if (called.equals(method) && argument.equals(file)) {
                throw new IOException("Input/output error");
            }
        };
    }

    private static String outcome(SelfCheckReport report) {
        return "sound "
                + report.sound().stream().map(SelfCheckReport.Sound::name).toList()
                + ", lost "
                + report.faults().stream()
                        .flatMap(fault -> fault.lost().stream())
                        .toList()
                + ", unchecked "
                + report.unchecked().stream()
                        .map(SelfCheckReport.Unchecked::name)
                        .toList();
    }

    /** Gives what the file held before. */
    private byte[] spoil(String file) throws IOException {
        byte[] sound = Files.readAllBytes(vault.resolve(file));
        byte[] spoiled = sound.clone();
        spoiled[spoiled.length / 2] ^= 1;
        Files.write(vault.resolve(file), spoiled);
        return sound;
    }

    private void edit(String file, String from, String to) throws IOException {
        Files.writeString(
                vault.resolve(file), Files.readString(vault.resolve(file)).replace(from, to));
    }
}
