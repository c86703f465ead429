package io.jbtrfs.endpoint.location;

/**
 * How a kind of location behaves, as far as its callers have to know before they open it.
 *
 * @param noun what to call it in a message
 * @param entriesNeedParents whether each entry is a fixed stream, which cannot be restored without its parent
 * @param needsSizeInAdvance whether a receive has to be told roughly how large the stream is
 * @param resumes whether an interrupted receive can go on where it stopped
 * @param hasLink whether it is reached over a link that counts and limits its own bytes
 * @param needsKeys whether reaching it takes a key of ours and the fingerprint of the server's
 * @param encrypts whether it takes recipients to encrypt to
 * @param hasDisk whether it offers the disk facet
 * @param checksItself whether it offers the self-check facet
 */
public record Traits(
        String noun,
        boolean entriesNeedParents,
        boolean needsSizeInAdvance,
        boolean resumes,
        boolean hasLink,
        boolean needsKeys,
        boolean encrypts,
        boolean hasDisk,
        boolean checksItself) {
    static final Traits LOCAL = ofSubvolumes(/* hasLink= */ false, /* needsKeys= */ false);
    static final Traits SSH = ofSubvolumes(/* hasLink= */ true, /* needsKeys= */ false);
    static final Traits TLS = ofSubvolumes(/* hasLink= */ true, /* needsKeys= */ true);
    static final Traits ARCHIVE = ofStreams(/* needsSizeInAdvance= */ false);
    static final Traits BUCKET = ofStreams(/* needsSizeInAdvance= */ true);

    private static Traits ofSubvolumes(boolean hasLink, boolean needsKeys) {
        return new Traits(
                "a directory of snapshots",
                /* entriesNeedParents= */ false,
                /* needsSizeInAdvance= */ false,
                /* resumes= */ true,
                hasLink,
                needsKeys,
                /* encrypts= */ false,
                /* hasDisk= */ true,
                /* checksItself= */ false);
    }

    private static Traits ofStreams(boolean needsSizeInAdvance) {
        return new Traits(
                "an archive of streams",
                /* entriesNeedParents= */ true,
                needsSizeInAdvance,
                /* resumes= */ false,
                /* hasLink= */ false,
                /* needsKeys= */ false,
                /* encrypts= */ true,
                /* hasDisk= */ false,
                /* checksItself= */ true);
    }
}
