package io.jbtrfs.model;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A path below some top directory, made only of valid {@link Name}s. It cannot point outside. */
public final class BytePath implements Comparable<BytePath> {
    /** The top directory itself. */
    public static final BytePath TOP = new BytePath(Bytes.EMPTY);

    /** The most that a stream attribute can hold. */
    public static final int MAX_LENGTH = 65_535;

    private final Bytes bytes;

    private BytePath(Bytes bytes) {
        this.bytes = bytes;
    }

    public static BytePath parse(Bytes bytes) throws MalformedPathException {
        if (bytes.isEmpty()) {
            return TOP;
        }
        if (bytes.at(0) == '/') {
            throw new MalformedPathException(bytes, "it is absolute");
        }
        for (int from = 0; from <= bytes.length(); ) {
            int slash = bytes.indexOf('/', from);
            int to = slash < 0 ? bytes.length() : slash;
            String fault = Name.fault(bytes, from, to);
            if (fault != null) {
                throw new MalformedPathException(bytes, fault);
            }
            from = to + 1;
        }
        return new BytePath(bytes);
    }

    public static BytePath of(Name name) {
        return new BytePath(name.bytes());
    }

    public Bytes bytes() {
        return bytes;
    }

    public boolean isTop() {
        return bytes.isEmpty();
    }

    public BytePath resolve(Name name) {
        return resolve(of(name));
    }

    public BytePath resolve(BytePath below) {
        if (isTop() || below.isTop()) {
            return isTop() ? below : this;
        }
        return new BytePath(bytes.join('/', below.bytes));
    }

    /** The directory that holds this path. The top is its own parent. */
    public BytePath parent() {
        int slash = bytes.lastIndexOf('/');
        return slash < 0 ? TOP : new BytePath(bytes.slice(0, slash));
    }

    /** The last name. The top has none. */
    public Name name() {
        if (isTop()) {
            throw new IllegalStateException("the top directory has no name");
        }
        return new Name(bytes.slice(bytes.lastIndexOf('/') + 1, bytes.length()));
    }

    public List<Name> names() {
        List<Name> names = new ArrayList<>();
        for (int from = 0; from < bytes.length(); ) {
            int slash = bytes.indexOf('/', from);
            int to = slash < 0 ? bytes.length() : slash;
            names.add(new Name(bytes.slice(from, to)));
            from = to + 1;
        }
        return names;
    }

    /** Whether this is the given path, or lies below it. */
    public boolean isWithin(BytePath directory) {
        int length = directory.bytes.length();
        return length == 0
                || (bytes.startsWith(directory.bytes) && (bytes.length() == length || bytes.at(length) == '/'));
    }

    /** The way here from a directory that this path {@link #isWithin}. */
    public BytePath relativeTo(BytePath directory) {
        if (directory.isTop()) {
            return this;
        }
        return equals(directory) ? TOP : new BytePath(bytes.slice(directory.bytes.length() + 1, bytes.length()));
    }

    @Override
    public int compareTo(BytePath other) {
        return bytes.compareTo(other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof BytePath that && bytes.equals(that.bytes);
    }

    @Override
    public int hashCode() {
        return bytes.hashCode();
    }

    @Override
    public String toString() {
        return isTop() ? "." : bytes.toString();
    }
}
