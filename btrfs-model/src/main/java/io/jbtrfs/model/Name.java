package io.jbtrfs.model;

import org.jspecify.annotations.Nullable;

/** One directory entry's name: 1 to 255 bytes, with no slash or NUL, and neither "." nor "..". */
public final class Name implements Comparable<Name> {
    public static final int MAX_LENGTH = 255;
    private static final Bytes RESERVED_PREFIX = Bytes.of(".jbtrfs-");

    private final Bytes bytes;

    /** For bytes that have been checked. */
    Name(Bytes bytes) {
        this.bytes = bytes;
    }

    public static Name parse(Bytes bytes) throws MalformedPathException {
        String fault = fault(bytes, 0, bytes.length());
        if (fault != null) {
            throw new MalformedPathException(bytes, fault);
        }
        return new Name(bytes);
    }

    /** For names that the program makes up, which are valid unless it has a bug. */
    public static Name of(String text) {
        try {
            return parse(Bytes.of(text));
        } catch (MalformedPathException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** A name that marks work in progress. */
    public static Name reserved(String suffix) {
        return of(RESERVED_PREFIX.toLosslessText() + suffix);
    }

    static @Nullable String fault(Bytes bytes, int from, int to) {
        int length = to - from;
        if (length == 0) {
            return "it has an empty name";
        }
        if (length > MAX_LENGTH) {
            return "it has a name of " + length + " bytes, and the limit is " + MAX_LENGTH;
        }
        if (length <= 2 && bytes.at(from) == '.' && bytes.at(to - 1) == '.') {
            return "'.' and '..' are not allowed";
        }
        for (int i = from; i < to; i++) {
            byte b = bytes.at(i);
            if (b == 0 || b == '/') {
                return b == 0 ? "it has a NUL byte" : "a name cannot have a slash";
            }
        }
        return null;
    }

    public Bytes bytes() {
        return bytes;
    }

    /** Whether this names a draft or a partial transfer. No listing or lookup shows those, or what is below them. */
    public boolean isReserved() {
        return bytes.startsWith(RESERVED_PREFIX);
    }

    /** The name under which a damaged receive is kept: NAME.partial, then NAME.partial.1 and so on, cut to fit. */
    public Name salvaged(int attempt) {
        Bytes suffix = Bytes.of(attempt == 0 ? ".partial" : ".partial." + attempt);
        return new Name(bytes.slice(0, Math.min(bytes.length(), MAX_LENGTH - suffix.length()))
                .concat(suffix));
    }

    @Override
    public int compareTo(Name other) {
        return bytes.compareTo(other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Name that && bytes.equals(that.bytes);
    }

    @Override
    public int hashCode() {
        return bytes.hashCode();
    }

    @Override
    public String toString() {
        return bytes.toString();
    }
}
