package io.jbtrfs.receive;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.InodeFlags;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Decides what the options leave out, and counts it. */
final class OmissionPolicy {
    private static final List<Bytes> PRIVILEGED_XATTRS = List.of(Bytes.of("trusted."), Bytes.of("security."));

    private final ReceiveOptions options;
    private final List<Pattern> patterns = new ArrayList<>();
    private long owners;
    private long devices;
    private long privileged;
    private long xattrs;

    OmissionPolicy(ReceiveOptions options) {
        this.options = options;
        for (String glob : options.skipXattrs()) {
            StringBuilder regex = new StringBuilder();
            glob.codePoints()
                    .forEach(
                            c -> regex.append(c == '*' ? ".*" : c == '?' ? "." : Pattern.quote(Character.toString(c))));
            patterns.add(Pattern.compile(regex.toString(), Pattern.DOTALL));
        }
    }

    boolean skipsOwner() {
        owners += options.noOwner() ? 1 : 0;
        return options.noOwner();
    }

    boolean skipsDevice() {
        devices += options.noOwner() ? 1 : 0;
        return options.noOwner();
    }

    boolean skipsXattr(Bytes name) {
        for (Pattern pattern : patterns) {
            if (pattern.matcher(name.toLosslessText()).matches()) {
                xattrs++;
                return true;
            }
        }
        boolean skips = options.noOwner() && PRIVILEGED_XATTRS.stream().anyMatch(name::startsWith);
        privileged += skips ? 1 : 0;
        return skips;
    }

    /** Flags that are not restored are still cleared, so that a replica never has one that its source lacks. */
    long flagMask(long flags) {
        long mask = options.fileFlags() ? InodeFlags.REPLICATED : InodeFlags.REPLICATED & ~flags;
        if (options.noOwner()) {
            privileged += (flags & mask & InodeFlags.LOCKS) == 0 ? 0 : 1;
            mask &= ~(flags & InodeFlags.LOCKS);
        }
        return mask;
    }

    Omissions counts() {
        return new Omissions(owners, devices, privileged, xattrs);
    }
}
