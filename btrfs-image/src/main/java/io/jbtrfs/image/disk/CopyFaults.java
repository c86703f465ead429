package io.jbtrfs.image.disk;

import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects what is wrong with each copy of a block or sector, for when none is good. */
final class CopyFaults {
    private final Set<String> faults = new LinkedHashSet<>();
    private @Nullable IOException cause;

    void add(String fault) {
        faults.add(fault);
    }

    void add(IOException fault) {
        add(String.valueOf(fault.getMessage()));
        if (cause == null || fault instanceof AdvisedException) {
            cause = fault;
        }
    }

    DamagedException asFailure(String what) {
        String message = what + ": " + String.join(", and ", faults);
        return cause == null ? new DamagedException(message) : new DamagedException(message, cause);
    }
}
