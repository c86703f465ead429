package io.jbtrfs.endpoint.facet;

import io.jbtrfs.model.Name;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What verifying an archive found.
 *
 * @param sound the snapshots that can be restored, oldest first
 * @param strays streams without a manifest, which are no snapshots and no fault
 * @param warnings what was found and could not be recorded for later listings
 */
public record SelfCheckReport(
        List<Sound> sound, List<Fault> faults, List<Unchecked> unchecked, List<Name> strays, List<String> warnings) {
    public SelfCheckReport(List<Sound> sound, List<Fault> faults, List<Unchecked> unchecked, List<Name> strays) {
        this(sound, faults, unchecked, strays, List.of());
    }

    /**
     * A snapshot whose chain is whole.
     *
     * @param streamChecked whether its commands were checked too, which for an encrypted one takes the key
     */
    public record Sound(Name name, long storedBytes, boolean streamChecked) {}

    /** A snapshot whose files cannot be read just now, which is no sign of damage. */
    public record Unchecked(Name name, String reason) {}

    /** Where a chain is proven to break, and the snapshots that cannot be restored for it. Later listings show it too. */
    public record Fault(Name snapshot, String cause, List<Name> lost) {
        public String describe() {
            return cause + "; that costs "
                    + lost.stream().map(name -> "'" + name + "'").collect(Collectors.joining(", "));
        }
    }
}
