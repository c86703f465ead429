package io.jbtrfs.archive.store;

import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Name;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** A flat set of files, each of which appears whole or not at all. Reading is safe from several threads. */
public interface Store {
    /** A file as it is listed. It is equal to an earlier listing of it only while its contents are the same. */
    record File(Name name, long size, Instant modified, String version) {}

    /** A file being written. Closing it without a commit leaves nothing behind. */
    interface Upload extends Closeable {
        void write(byte[] bytes, int offset, int length) throws IOException;

        /** Makes the file durable and visible. False if the name is taken, and then what has it is left alone. */
        boolean commit() throws IOException;

        /** Whether the name now leads to this very file. */
        boolean isInPlace() throws IOException;
    }

    /** For messages. */
    Location location();

    Map<Name, File> list() throws IOException;

    boolean exists(Name name) throws IOException;

    /** Empty if there is no such file. */
    Optional<InputStream> read(Name name) throws IOException;

    /** The planned size is a hint, which the file may exceed. */
    Upload create(Name name, long plannedBytes) throws IOException;

    /** Durably. A file that is not there is no error. */
    void delete(Name name) throws IOException;

    /** Whether whoever committed this file may still have its {@link Upload} open. */
    boolean mayBeInUse(Name name) throws IOException;

    /** Removes what writers that were killed have left, as far as it is allowed to. */
    void sweep() throws IOException;

    /** Negative where there is no limit that we could know. */
    long freeBytes() throws IOException;

    /** Tells apart disks that take turns at one location, where it can. */
    long filesystemId() throws IOException;

    default Placement placement() {
        return Placement.UNKNOWN;
    }

    /** Whether it has stopped writing after an error, and so may show files that it has not stored. */
    default boolean hasFailed() throws IOException {
        return false;
    }

    default String describe(Name name) {
        return "'" + location().resolve(BytePath.of(name)) + "'";
    }

    /** False if the name is taken. */
    default boolean put(Name name, byte[] contents) throws IOException {
        try (Upload upload = create(name, contents.length)) {
            upload.write(contents, 0, contents.length);
            return upload.commit();
        }
    }

    /** At most that many bytes from the start of a file. */
    default Optional<byte[]> readStart(Name name, int limit) throws IOException {
        try (InputStream in = read(name).orElse(null)) {
            return in == null ? Optional.empty() : Optional.of(in.readNBytes(limit));
        }
    }
}
