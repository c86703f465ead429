package io.jbtrfs.endpoint;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A subvolume at an endpoint.
 *
 * @param path what the endpoint knows it by: its name, or N/snapshot in snapper's layout
 * @param subvolume its facts; the receipt says when a replica arrived
 * @param edited whether it was received and then changed, so that it no longer is what its received UUID says
 * @param origin the same for replicas at this endpoint that were received one on top of another, also after those between
 *     them have gone; null if that is unknown
 * @param alias for an original that still equals the replica that it descends from, the received UUID that it inherited.
 *     Stock btrfs and release 0.1.0 send it under that one.
 */
public record ListedSubvolume(
        BytePath path,
        Subvolume subvolume,
        boolean edited,
        StoredForm stored,
        @Nullable UUID origin,
        @Nullable UUID alias) {
    private static final Name SNAPPER_NAME = Name.of("snapshot");
    private static final Pattern SNAPPER_NUMBER = Pattern.compile("[0-9]{1,18}");

    public ListedSubvolume(
            BytePath path, Subvolume subvolume, boolean edited, StoredForm stored, @Nullable UUID origin) {
        this(path, subvolume, edited, stored, origin, null);
    }

    public ListedSubvolume(BytePath path, Subvolume subvolume, boolean edited, StoredForm stored) {
        this(path, subvolume, edited, stored, null);
    }

    public ListedSubvolume(BytePath path, Subvolume subvolume, boolean edited) {
        this(path, subvolume, edited, StoredForm.SUBVOLUME);
    }

    /** A snapshot that has just been taken into the endpoint's directory. */
    public static ListedSubvolume of(Subvolume taken) {
        return new ListedSubvolume(BytePath.of(taken.name()), taken, false);
    }

    public static boolean isSnapperNumber(Name name) {
        return SNAPPER_NUMBER.matcher(name.bytes().toLosslessText()).matches();
    }

    public static boolean isSnapperPath(BytePath path) {
        List<Name> names = path.names();
        return names.size() == 2
                && isSnapperNumber(names.getFirst())
                && names.getLast().equals(SNAPPER_NAME);
    }

    /** The UUID that all copies of the snapshot share. */
    public UUID streamUuid() {
        return subvolume.streamUuid();
    }

    /** Whether it can be sent, be a parent, and count as a copy. */
    public boolean isIntact() {
        return subvolume.readOnly() && !edited && stored.fault() == null;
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

    public static Set<UUID> streamUuids(Stream<ListedSubvolume> subvolumes) {
        return subvolumes.map(ListedSubvolume::streamUuid).collect(Collectors.toSet());
    }
}
