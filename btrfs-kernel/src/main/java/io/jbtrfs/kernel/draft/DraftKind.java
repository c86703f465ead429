package io.jbtrfs.kernel.draft;

import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;

/** Does the steps that differ between a draft that becomes a subvolume and one that becomes a plain directory. */
public interface DraftKind {
    /** Whether the draft is a btrfs subvolume. */
    boolean isSubvolume();

    /** The top directory of something that the volume found. */
    Fd openSource(Subvolume source) throws IOException;

    /** Gives the synced draft its final name. On failure, what is left lies in the workspace or at its ready name. */
    void publish(Workspace workspace, Fd draftTop, Identity identity) throws IOException;
}
