package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;

/** Says what input that has no stream header looks like, and what to do about it. */
final class ForeignInput {
    /** How much of the input is worth looking at. */
    static final int SAMPLE_SIZE = 4096;

    private static final int QUOTED_LENGTH = 60;

    private record Signature(String start, String what, String remedy) {}

    private static final List<Signature> SIGNATURES = List.of(
            new Signature("(\265/\375", "zstd data", "zstd -d"),
            new Signature("P*M\030", "zstd data", "zstd -d"),
            new Signature("\037\213", "gzip data", "gzip -d"),
            new Signature("\3757zXZ\0", "xz data", "xz -d"),
            new Signature("BZh", "bzip2 data", "bzip2 -d"),
            new Signature("\004\"M\030", "lz4 data", "lz4 -d"),
            new Signature("\211LZO\0", "lzop data", "lzop -d"),
            new Signature("age-encryption.", "age-encrypted data", "age -d -i KEY"),
            new Signature("-----BEGIN AGE ", "age-encrypted data", "age -d -i KEY"),
            new Signature("-----BEGIN PGP ", "OpenPGP-encrypted data", "gpg -d"));

    private ForeignInput() {}

    static String describe(Bytes sample) {
        String text = new String(sample.toArray(), StandardCharsets.ISO_8859_1);
        String magic = Framing.MAGIC.toLosslessText();
        if (text.startsWith(magic) || magic.startsWith(text)) {
            return "unexpected EOF in the stream header";
        }
        for (Signature signature : SIGNATURES) {
            if (text.startsWith(signature.start())) {
                return "this is not a btrfs stream: it looks like " + signature.what() + "; pipe it through '"
                        + signature.remedy() + "' first";
            }
        }
        int header = text.indexOf(magic);
        String before = header < 0 ? text : text.substring(0, header);
        if (before.chars().allMatch(ForeignInput::isText)) {
            String line = before.strip().lines().findFirst().orElse("");
            Bytes quoted =
                    Bytes.copyOf(line.getBytes(StandardCharsets.ISO_8859_1), 0, Math.min(line.length(), QUOTED_LENGTH));
            return (header < 0 ? "this is not a btrfs stream: it is text" : "text comes before the stream header")
                    + " ('" + quoted
                    + "'), perhaps a login banner; keep the sending shell from printing to its standard output";
        }
        return header < 0
                ? "this is not a btrfs stream, or its header is damaged: it begins with "
                        + HexFormat.ofDelimiter(" ")
                                .formatHex(sample.toArray(), 0, Math.min(sample.length(), magic.length()))
                : header + " stray bytes come before the stream header";
    }

    private static boolean isText(int c) {
        return c >= ' ' || c == '\033' || (c >= '\007' && c <= '\r');
    }
}
