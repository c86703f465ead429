package io.jbtrfs.endpoint.location;

/**
 * How a kind of location behaves, as far as its callers have to plan for it.
 *
 * @param noun what to call it in a message
 * @param entriesNeedParents whether each entry is a fixed stream, which cannot be restored without its parent
 * @param needsSizeInAdvance whether a receive has to be told roughly how large the stream is
 * @param resumes whether an interrupted receive can go on where it stopped
 * @param hasLink whether it is reached over a link that counts and limits its own bytes
 */
public record Traits(
        String noun, boolean entriesNeedParents, boolean needsSizeInAdvance, boolean resumes, boolean hasLink) {
    static final Traits LOCAL = new Traits("a directory of snapshots", false, false, true, false);
    static final Traits REMOTE = new Traits("a directory of snapshots", false, false, true, true);
    static final Traits ARCHIVE = new Traits("an archive of streams", true, false, false, false);
    static final Traits BUCKET = new Traits("an archive of streams", true, true, false, false);
}
