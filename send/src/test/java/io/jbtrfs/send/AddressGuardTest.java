package io.jbtrfs.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Compression;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** A balance cannot be made to reuse an address on cue, so these snapshots only pretend to share one. */
class AddressGuardTest {
    private static final FileExtent.Regular EXTENT =
            new FileExtent.Regular(0, 8192, 1, Compression.NONE, 1 << 20, 8192, 8192, 0);

    private long layoutVersion;

    /** Every file reads as one repeated byte. */
    private Snapshot filledWith(int value) {
        Subvolume subvolume = new Subvolume(
                HostPath.of("s"), Name.of("s"), 256, new UUID(1, value), null, true, 1, 1, 1, Timestamp.ZERO, null);
        ExtentReader reader = stub(ExtentReader.class, (_, method, args) -> {
            if (method.getName().equals("readDecoded") && args[3] instanceof ByteBuffer into) {
                while (into.hasRemaining()) {
                    into.put((byte) value);
                }
            }
            return null;
        });
        return stub(Snapshot.class, (_, method, _) -> switch (method.getName()) {
            case "subvolume" -> subvolume;
            case "openReader" -> reader;
            case "layoutVersion" -> layoutVersion;
            default -> throw new UnsupportedOperationException(method.getName());
        });
    }

    private static <T> T stub(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private List<Class<?>> confirmed(int sourceValue, boolean balanced) throws IOException {
        Snapshot snapshot = filledWith(1);
        Snapshot source = filledWith(sourceValue);
        List<Piece> pieces = new ArrayList<>(List.of(
                new Piece.Kept(0, 4096, EXTENT),
                new Piece.Cloned(4096, 8192, EXTENT, new CloneOrigin(source, null), 301, 0)));
        try (AddressGuard guard = new AddressGuard(new LayoutWatch(List.of(snapshot, source)), snapshot)) {
            layoutVersion += balanced ? 1 : 0;
            guard.confirm(300, pieces, source);
        }
        return pieces.stream().<Class<?>>map(Object::getClass).toList();
    }

    @Test
    void trustsAddressesWhileNothingMoves() throws IOException {
        assertThat(confirmed(2, false)).containsExactly(Piece.Kept.class, Piece.Cloned.class);
    }

    @Test
    void keepsWhatIsStillEqualAfterABalance() throws IOException {
        assertThat(confirmed(1, true)).containsExactly(Piece.Kept.class, Piece.Cloned.class);
    }

    @Test
    void sendsTheDataWhenAnAddressWasReused() throws IOException {
        assertThat(confirmed(2, true)).containsExactly(Piece.Data.class, Piece.Data.class);
    }
}
