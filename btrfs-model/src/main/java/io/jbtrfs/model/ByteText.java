package io.jbtrfs.model;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;

/** Conversions between raw bytes and text. */
public final class ByteText {
    private static final int RAW_BYTE_BASE = 0xDC00;

    private ByteText() {}

    /** Escapes what could start a new line, steer a terminal or is no text at all, as octal bytes. */
    public static String printable(String text) {
        StringBuilder out = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); ) {
            int point = text.codePointAt(i);
            i += Character.charCount(point);
            if (point == '\n') {
                out.append("\\n");
            } else if (isSafe(point)) {
                out.appendCodePoint(point);
            } else {
                for (byte b : encode(Character.toString(point))) {
                    out.append('\\').append((b >> 6) & 3).append((b >> 3) & 7).append(b & 7);
                }
            }
        }
        return out.toString();
    }

    private static boolean isSafe(int point) {
        return switch (Character.getType(point)) {
            case Character.CONTROL,
                    Character.FORMAT,
                    Character.SURROGATE,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR -> false;
            default -> true;
        };
    }

    static String decode(byte[] bytes) {
        CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        while (decoder.decode(in, out, true).isError()) {
            out.put((char) (RAW_BYTE_BASE + Byte.toUnsignedInt(in.get())));
        }
        return out.flip().toString();
    }

    static byte[] encode(String text) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(text.length());
        int pending = 0;
        for (int i = 0; i < text.length(); ) {
            int point = text.codePointAt(i);
            if (point >= RAW_BYTE_BASE + 0x80 && point <= RAW_BYTE_BASE + 0xFF) {
                out.writeBytes(text.substring(pending, i).getBytes(StandardCharsets.UTF_8));
                out.write(point - RAW_BYTE_BASE);
                pending = i + 1;
            }
            i += Character.charCount(point);
        }
        out.writeBytes(text.substring(pending).getBytes(StandardCharsets.UTF_8));
        return out.toByteArray();
    }
}
