package io.jbtrfs.endpoint.location;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import org.jspecify.annotations.Nullable;

/** Where snapshots are. The path has no trailing slash, and {@code toString} is safe to print. */
public sealed interface Location {
    HostPath path();

    /** Another path on the same machine. */
    Location withPath(HostPath other);

    /** The form that {@link #parse} reads. */
    Bytes toBytes();

    /** Known without opening it, so that settings can be checked against it. */
    default Traits traits() {
        return switch (this) {
            case Local _ -> Traits.LOCAL;
            case Ssh _ -> Traits.SSH;
            case Tls _ -> Traits.TLS;
            case Archive _ -> Traits.ARCHIVE;
            case S3 _ -> Traits.BUCKET;
        };
    }

    /** Two locations with the same machine and path are the same directory. For a remote one, this is its host. */
    default String machine() {
        return switch (this) {
            case Local _ -> "";
            case Ssh ssh -> ssh.host();
            case Tls tls -> tls.host();
            case Archive _ -> "archive:";
            case S3 s3 -> "s3://" + s3.bucket();
        };
    }

    /** Whether its path is one of this machine's. */
    default boolean isOnThisMachine() {
        return this instanceof Local || this instanceof Archive;
    }

    default Location resolve(BytePath below) {
        return withPath(path().resolve(below));
    }

    /**
     * Reads a path, {@code ssh://[user@]host[:port]/path}, {@code jbtrfs://host[:port]/path}, {@code archive:/path} or
     * {@code s3://bucket/prefix}. Paths are taken byte for byte, with no percent-decoding.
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

    record Archive(HostPath path) implements Location {
        @Override
        public Location withPath(HostPath other) {
            return new Archive(other);
        }

        @Override
        public Bytes toBytes() {
            return Bytes.of("archive:").concat(path.bytes());
        }

        @Override
        public String toString() {
            return toBytes().toString();
        }
    }

    /** The path is a slash and the prefix. */
    record S3(String bucket, HostPath path) implements Location {
        @Override
        public Location withPath(HostPath other) {
            return new S3(bucket, other);
        }

        @Override
        public Bytes toBytes() {
            return Bytes.of("s3://" + bucket).concat(path.bytes());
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
