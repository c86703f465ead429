package io.jbtrfs.endpoint.facet;

import io.jbtrfs.model.Exclusions;

/**
 * What a digest covers.
 *
 * @param fileFlags whether chattr flags count, which only {@code replicate} restores by default
 * @param exclusions what does not count, since a replica was to be made without it
 */
public record DigestScope(boolean fileFlags, Exclusions exclusions) {}
