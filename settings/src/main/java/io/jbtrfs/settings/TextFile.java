package io.jbtrfs.settings;

import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Reads a settings file however an editor saved it. */
public final class TextFile {
    private static final int MAX_SIZE = 16 << 20;

    private TextFile() {}

    public static String read(HostPath path) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        try (Fd file = Fd.open(path, Open.READ)) {
            ByteBuffer piece = ByteBuffer.allocate(16 * 1024);
            while (readPiece(file, piece.clear(), path) >= 0) {
                all.write(piece.array(), 0, piece.position());
                if (all.size() > MAX_SIZE) {
                    throw new BadSettingException(
                            "'" + path + "' is too large for a settings file: the limit is 16 MiB");
                }
            }
        }
        return decode(all.toByteArray());
    }

    private static int readPiece(Fd file, ByteBuffer piece, HostPath path) throws ErrnoException {
        try {
            return file.read(piece);
        } catch (ErrnoException e) {
            throw e.during("read '" + path + "'");
        }
    }

    /**
     * Decodes UTF-8, UTF-16 or UTF-32, drops byte-order marks at the start of a line and a DOS end-of-file mark, and ends
     * every line in LF. Bytes that are not UTF-8 survive as in {@link Bytes#toLosslessText}: no code page is guessed.
     */
    public static String decode(byte[] bytes) {
        Charset wide = wideCharset(bytes);
        String text = wide == null ? Bytes.copyOf(bytes).toLosslessText() : new String(bytes, wide);
        return text.replaceAll("\\r+\\n|\\r", "\n")
                .replaceAll("(?m)^\\uFEFF+", "")
                .replaceFirst("\\x1A\\z", "");
    }

    /** Without a mark, the zero bytes of a first character in ASCII tell the width and the order. */
    private static @Nullable Charset wideCharset(byte[] bytes) {
        if (bytes.length < 2) {
            return null;
        }
        int first = ByteBuffer.wrap(bytes).getChar();
        boolean littleEndian = first == 0xFFFE || (bytes[0] != 0 && bytes[1] == 0);
        if (bytes.length >= 4 && first == 0) {
            return StandardCharsets.UTF_32BE;
        }
        if (littleEndian) {
            return bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0
                    ? StandardCharsets.UTF_32LE
                    : StandardCharsets.UTF_16LE;
        }
        return first == 0xFEFF || bytes[0] == 0 ? StandardCharsets.UTF_16BE : null;
    }
}
