package io.jbtrfs.transport;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.transport.archive.ArchiveLink;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A subvolume at an endpoint.
 *
 * @param path what the endpoint knows it by: its name, or N/snapshot in snapper's layout
 * @param subvolume its facts; the receipt says when a replica arrived
 * @param edited whether it was received and then changed, so that it no longer is what its received UUID says
 * @param link set in an archive
 */
public record Listed(
        BytePath path,
        Subvolume subvolume,
        boolean edited,
        @Nullable ArchiveLink link) {
    private static final Name SNAPPER_NAME = Name.of("snapshot");
    private static final Pattern SNAPPER_NUMBER = Pattern.compile("[0-9]{1,18}");

    public Listed(BytePath path, Subvolume subvolume, boolean edited) {
        this(path, subvolume, edited, null);
    }

    static boolean isSnapperNumber(Name name) {
        return SNAPPER_NUMBER.matcher(name.bytes().toLosslessText()).matches();
    }

    static boolean isSnapperPath(BytePath path) {
        List<Name> names = path.names();
        return names.size() == 2
                && isSnapperNumber(names.getFirst())
                && names.getLast().equals(SNAPPER_NAME);
    }

    /** Whether it can be sent, be a parent, and count as a copy. */
    public boolean isIntact() {
        return subvolume.readOnly() && !edited && (link == null || link.fault() == null);
    }

    /** Snapper's number for it, if it is in that layout. */
    public Optional<Name> number() {
        return path.parent().isTop()
                ? Optional.empty()
                : Optional.of(path.parent().name());
    }

    /** Its name, or in snapper's layout, where all have the same, snapshot.N. */
    public Name name() {
        return number().map(number -> Name.of("snapshot." + number)).orElse(subvolume.name());
    }
}
