package io.jbtrfs.endpoint.facet;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Subvolume;
import java.util.List;

/** A subvolume as it is now, and the subvolumes nested in it, which its snapshots leave out. */
public record LiveSubvolume(Subvolume subvolume, List<BytePath> nested) {}
