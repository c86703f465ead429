package io.jbtrfs.stream;

import java.nio.ByteBuffer;

/**
 * Notices a version 1 stream under a later header, which no checksum covers. Such a stream would parse without a fault,
 * but each write would begin with its two length bytes. The other mix-ups either fail to parse or mean the same.
 *
 * <p>A real file may begin that way too, so the verdict waits for the subvolume's end. By then any real stream has shown
 * a creation time, a later command or a write of another shape.
 */
final class VersionEvidence {
    private boolean confirmed;
    private boolean suspicious;

    VersionEvidence(int claimedVersion) {
        confirmed = claimedVersion == 1;
    }

    /** Whether the data begins with the length of the rest, as a version 1 attribute does. */
    static boolean looksLikeVersion1(ByteBuffer data) {
        int at = data.position();
        return data.remaining() >= Short.BYTES
                && (Byte.toUnsignedInt(data.get(at)) | Byte.toUnsignedInt(data.get(at + 1)) << 8)
                        == data.remaining() - Short.BYTES;
    }

    void note(Command command) {
        if (confirmed) {
            return;
        }
        if (command instanceof Command.Write write) {
            suspicious = looksLikeVersion1(write.data());
            confirmed = !suspicious;
        } else {
            confirmed = command instanceof Command.Utimes utimes
                    ? utimes.otime() != null
                    : CommandType.of(command).since > 1;
        }
    }

    boolean contradictsHeader() {
        return suspicious && !confirmed;
    }
}
