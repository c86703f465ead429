package io.jbtrfs.model;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An immutable byte string, ordered by unsigned bytes. */
public final class Bytes implements Comparable<Bytes> {
    public static final Bytes EMPTY = new Bytes(new byte[0]);

    private final byte[] bytes;

    private Bytes(byte[] bytes) {
        this.bytes = bytes;
    }

    public static Bytes copyOf(byte[] source) {
        return new Bytes(source.clone());
    }

    public static Bytes copyOf(byte[] source, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, source.length);
        return new Bytes(Arrays.copyOfRange(source, offset, offset + length));
    }

    /** Copies from an absolute index, and leaves the buffer's position alone. */
    public static Bytes copyOf(ByteBuffer source, int index, int length) {
        byte[] bytes = new byte[length];
        source.get(index, bytes);
        return new Bytes(bytes);
    }

    /** The UTF-8 form of the text. It reverses {@link #toLosslessText}. */
    public static Bytes of(String text) {
        return new Bytes(ByteText.encode(text));
    }

    public int length() {
        return bytes.length;
    }

    public boolean isEmpty() {
        return bytes.length == 0;
    }

    public byte at(int index) {
        return bytes[index];
    }

    public Bytes slice(int from, int to) {
        return copyOf(bytes, from, to - from);
    }

    public Bytes concat(Bytes tail) {
        byte[] joined = Arrays.copyOf(bytes, bytes.length + tail.bytes.length);
        System.arraycopy(tail.bytes, 0, joined, bytes.length, tail.bytes.length);
        return new Bytes(joined);
    }

    Bytes join(char separator, Bytes tail) {
        byte[] joined = Arrays.copyOf(bytes, bytes.length + 1 + tail.bytes.length);
        joined[bytes.length] = (byte) separator;
        System.arraycopy(tail.bytes, 0, joined, bytes.length + 1, tail.bytes.length);
        return new Bytes(joined);
    }

    public boolean startsWith(Bytes prefix) {
        int length = prefix.bytes.length;
        return length <= bytes.length && Arrays.equals(bytes, 0, length, prefix.bytes, 0, length);
    }

    /** The first index of an ASCII character at or after {@code from}, or -1. */
    public int indexOf(char ascii, int from) {
        for (int i = from; i < bytes.length; i++) {
            if (bytes[i] == ascii) {
                return i;
            }
        }
        return -1;
    }

    /** The last index of an ASCII character, or -1. */
    public int lastIndexOf(char ascii) {
        int i = bytes.length - 1;
        while (i >= 0 && bytes[i] != ascii) {
            i--;
        }
        return i;
    }

    public byte[] toArray() {
        return bytes.clone();
    }

    /** Appends the bytes at the buffer's position. */
    public void writeTo(ByteBuffer target) {
        target.put(bytes);
    }

    public ByteBuffer asBuffer() {
        return ByteBuffer.wrap(bytes).asReadOnlyBuffer();
    }

    /** Decodes UTF-8, and maps each other byte to the lone surrogate U+DC00 + byte, so that nothing is lost. */
    public String toLosslessText() {
        return ByteText.decode(bytes);
    }

    @Override
    public int compareTo(Bytes other) {
        return Arrays.compareUnsigned(bytes, other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bytes that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    /** One line that is safe on a terminal. Never pass it to the filesystem. */
    @Override
    public String toString() {
        return ByteText.printable(toLosslessText().replace("\\", "\\\\"));
    }
}
