package io.jbtrfs.receive;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.InodeFlags;

/** Decides what the options leave out, and counts it. */
final class OmissionPolicy {
    private final boolean fileFlags;
    private final Exclusions exclusions;
    private long owners;
    private long devices;
    private long privileged;
    private long xattrs;

    OmissionPolicy(ReceiveOptions options) {
        fileFlags = options.fileFlags();
        exclusions = options.exclusions();
    }

    boolean skipsOwner() {
        owners += exclusions.noOwner() ? 1 : 0;
        return exclusions.noOwner();
    }

    boolean skipsDevice() {
        devices += exclusions.noOwner() ? 1 : 0;
        return exclusions.noOwner();
    }

    boolean skipsXattr(Bytes name) {
        if (exclusions.matchesPattern(name)) {
            xattrs++;
            return true;
        }
        boolean skips = exclusions.excludesXattr(name);
        privileged += skips ? 1 : 0;
        return skips;
    }

    /** Flags that are not restored are still cleared, so that a replica never has one that its source lacks. */
    long flagMask(long flags) {
        long mask = fileFlags ? InodeFlags.REPLICATED : InodeFlags.REPLICATED & ~flags;
        if (exclusions.noOwner()) {
            privileged += (flags & mask & InodeFlags.LOCKS) == 0 ? 0 : 1;
            mask &= ~(flags & InodeFlags.LOCKS);
        }
        return mask;
    }

    Omissions counts() {
        return new Omissions(owners, devices, privileged, xattrs);
    }
}
