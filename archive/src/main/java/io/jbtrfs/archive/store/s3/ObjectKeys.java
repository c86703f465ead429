package io.jbtrfs.archive.store.s3;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.MalformedPathException;
import io.jbtrfs.model.Name;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;

/** Maps file names to object keys and back. Names are bytes, and keys are UTF-8 that has to pass through XML. What would not survive becomes %XX. */
final class ObjectKeys {
    private static final String ESCAPED_BYTE = "[0189A-F][0-9A-F]|7F|25";
    private static final Pattern UNSAFE =
            Pattern.compile("[\\x00-\\x1F\\x7F\\x{DC80}-\\x{DCFF}\\x{FFFE}\\x{FFFF}]|%(?=" + ESCAPED_BYTE + ")");
    private static final Pattern ESCAPE = Pattern.compile("%(" + ESCAPED_BYTE + ")");
    private static final HexFormat PERCENT = HexFormat.of().withPrefix("%").withUpperCase();

    private ObjectKeys() {}

    static String encode(Bytes name) {
        return UNSAFE.matcher(name.toLosslessText())
                .replaceAll(unsafe -> PERCENT.formatHex(Bytes.of(unsafe.group()).toArray()));
    }

    /** Empty if no name has this key. */
    static Optional<Name> decode(String key) {
        Bytes bytes = Bytes.of(ESCAPE.matcher(key).replaceAll(escape -> {
            int value = Integer.parseInt(escape.group(1), 16);
            return Bytes.copyOf(new byte[] {(byte) value}).toLosslessText();
        }));
        try {
            return encode(bytes).equals(key) ? Optional.of(Name.parse(bytes)) : Optional.empty();
        } catch (MalformedPathException _) {
            return Optional.empty();
        }
    }
}
