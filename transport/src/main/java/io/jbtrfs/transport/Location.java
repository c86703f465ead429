package io.jbtrfs.transport;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import org.jspecify.annotations.Nullable;

/** Where snapshots are. The path has no trailing slash, and {@code toString} is safe to print. */
public sealed interface Location {
    HostPath path();

    /** Another path on the same machine. */
    Location withPath(HostPath other);

    /** The form that {@link #parse} reads. */
    Bytes toBytes();

    default Location resolve(BytePath below) {
        return withPath(path().resolve(below));
    }

    /**
     * Reads a path, {@code ssh://[user@]host[:port]/path} or {@code jbtrfs://host[:port]/path}. Paths are taken byte for
     * byte, with no percent-decoding.
     */
    static Location parse(Bytes text) throws BadSettingException {
        return LocationParser.parse(text);
    }

    record Local(HostPath path) implements Location {
        @Override
        public Location withPath(HostPath other) {
            return new Local(other);
        }

        @Override
        public Bytes toBytes() {
            return path.bytes();
        }

        @Override
        public String toString() {
            return toBytes().toString();
        }
    }

    /** Without a user or a port, ssh's own configuration decides. */
    record Ssh(@Nullable String user, String host, @Nullable Integer port, HostPath path) implements Location {
        @Override
        public Location withPath(HostPath other) {
            return new Ssh(user, host, port, other);
        }

        @Override
        public Bytes toBytes() {
            return Bytes.of("ssh://" + (user == null ? "" : user + "@") + authority(host, port))
                    .concat(path.bytes());
        }

        @Override
        public String toString() {
            return toBytes().toString();
        }
    }

    record Tls(String host, int port, HostPath path) implements Location {
        public static final int DEFAULT_PORT = 7807;

        @Override
        public Location withPath(HostPath other) {
            return new Tls(host, port, other);
        }

        @Override
        public Bytes toBytes() {
            return Bytes.of("jbtrfs://" + authority(host, port == DEFAULT_PORT ? null : port))
                    .concat(path.bytes());
        }

        @Override
        public String toString() {
            return toBytes().toString();
        }
    }

    private static String authority(String host, @Nullable Integer port) {
        return (host.contains(":") ? "[" + host + "]" : host) + (port == null ? "" : ":" + port);
    }
}
