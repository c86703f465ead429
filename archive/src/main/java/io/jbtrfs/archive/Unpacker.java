package io.jbtrfs.archive;

import com.exceptionfactory.jagged.PayloadException;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdIOException;
import io.jbtrfs.archive.store.BlockInput;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Identity;
import io.jbtrfs.stream.Command;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decrypts and decompresses an archived snapshot into its commands. The end comes only when every stored byte has proved right. */
final class Unpacker implements Closeable {
    private final ArchivedSnapshot snapshot;
    private final StoredBytes stored;
    private final String described;
    private final Cleanup opened = new Cleanup();
    private @Nullable SingleStream commands;

    /** The stored bytes stay the caller's. */
    Unpacker(ArchivedSnapshot snapshot, StoredBytes stored, String described) {
        this.snapshot = snapshot;
        this.stored = stored;
        this.described = described;
    }

    SingleStream open(AgeFormat.@Nullable Identities identities) throws IOException {
        InputStream packed = new BlockInput() {
            @Override
            protected int readSome(byte[] into, int offset, int length) throws IOException {
                return stored.readSome(into, offset, length);
            }
        };
        try {
            if (snapshot.isEncrypted()) {
                if (identities == null) {
                    throw new AgeFormat.WrongKeyException(
                            described + " is encrypted", new Advice.WithOption("identity", "name its key with %s"));
                }
                packed = AgeFormat.decrypt(packed, identities, described);
            }
            Packing packing =
                    snapshot.description() instanceof ArchivedSnapshot.Btrbk(Packing theirs) ? theirs : Packing.ZSTD;
            SingleStream stream = new SingleStream(ByteChannels.readingFrom(opened.add(packing.unpack(packed))));
            Identity found = stream.identity();
            if (!found.uuid().equals(snapshot.uuid()) || !Objects.equals(found.parentUuid(), snapshot.parentUuid())) {
                throw new DamagedException("it holds '" + found.name() + "' with the UUID " + found.uuid()
                        + " and the parent " + found.parentUuid() + ", which is not what the file beside it says");
            }
            commands = stream;
            return stream;
        } catch (IOException | RuntimeException e) {
            throw explain(e);
        }
    }

    /** Null in place of the end command. */
    @Nullable
    Command next() throws IOException {
        try {
            Command command = Objects.requireNonNull(commands).next();
            if (command == null) {
                stored.requireIntact();
            }
            return command;
        } catch (IOException | RuntimeException e) {
            throw explain(e);
        }
    }

    /** The decoders throw unchecked exceptions at some bad input. */
    IOException explain(Exception thrown) {
        IOException ofStore = stored.failure();
        if (ofStore != null) {
            return ofStore;
        }
        if (thrown instanceof UnreadableException unreadable) {
            return unreadable;
        }
        if (thrown instanceof ZstdIOException zstd && zstd.getErrorCode() == Zstd.errMemoryAllocation()) {
            return new UnreadableException("there is not enough memory to decompress " + described);
        }
        String cause = thrown instanceof PayloadException
                ? "it fails age's authentication"
                : Objects.requireNonNullElse(thrown.getMessage(), "it is cut short or malformed");
        return new DamagedException(described + " is damaged: " + ByteText.printable(cause), thrown);
    }

    @Override
    public void close() throws IOException {
        opened.close();
    }
}
