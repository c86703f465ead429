package io.jbtrfs.stream;

import java.util.EnumMap;
import java.util.Map;

/** What a conversion did, and what the older version could not express. */
public final class ConversionReport {
    /** Something that a receiver of the converted stream will do differently. */
    public enum Loss {
        /** Commands that set chattr flags were dropped. */
        FILE_FLAGS,
        /** Commands that enable fs-verity were dropped. */
        VERITY,
        /** Commands that only reserve space were dropped. */
        PREALLOCATIONS,
        /** Holes became written zeros. */
        FILLED_HOLES,
        /** Holes might reach past their file's end. Where one does, the receiver fails rather than grow the file. */
        GUARDED_HOLES,
        /** Subvolumes whose top directory will have the time of the receive as its mtime. */
        TOP_DIRECTORY_TIMES
    }

    private final Map<Loss, Long> losses = new EnumMap<>(Loss.class);
    private long subvolumes;
    private long inputBytes;
    private long outputBytes;

    ConversionReport() {}

    public long subvolumes() {
        return subvolumes;
    }

    public long inputBytes() {
        return inputBytes;
    }

    public long outputBytes() {
        return outputBytes;
    }

    /** How many commands, holes or subvolumes were affected. */
    public long count(Loss loss) {
        return losses.getOrDefault(loss, 0L);
    }

    void note(Loss loss) {
        losses.merge(loss, 1L, Long::sum);
    }

    void noteSubvolume() {
        subvolumes++;
    }

    void noteSizes(long input, long output) {
        inputBytes = input;
        outputBytes = output;
    }
}
