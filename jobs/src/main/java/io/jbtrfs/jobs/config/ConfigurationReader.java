package io.jbtrfs.jobs.config;

import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.StampFormat;
import io.jbtrfs.settings.Durations;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the text of a jobs file into a {@link Configuration}. */
final class ConfigurationReader {
    private static final int VERSION = 1;

    private final List<Job> jobs = new ArrayList<>();

    private ConfigurationReader() {}

    static Configuration read(HostPath file, String text, HostPath defaultStateFile) throws ConfigurationException {
        Problems problems = new Problems(file);
        Section top = new Section(TomlText.parse(text, problems), Keys.FILE, 1, problems);
        if (top.number("version", Integer.MAX_VALUE).orElse(VERSION) != VERSION) {
            top.reject("version", "this jbtrfs reads version " + VERSION);
        }
        HostPath stateFile = top.get("state-file", Values::localPath).orElse(defaultStateFile);
        HostPath lockFile = top.get("lock-file", Values::localPath)
                .orElse(new HostPath(stateFile.bytes().concat(Bytes.of(".lock"))));
        HostPath metricsFile =
                top.get("metrics-file", Values::fileInExistingDirectory).orElse(null);
        List<HostPath> files = Stream.of(file, stateFile, lockFile, metricsFile)
                .filter(Objects::nonNull)
                .toList();
        if (Set.copyOf(files).size() < files.size()) {
            top.reject("state-file", "this file, the state file, the lock file and the metrics file must all differ");
        }
        ConfigurationReader reader = new ConfigurationReader();
        top.sections("job", Keys.JOB).forEach(reader::addJob);
        problems.throwIfAny();
        if (reader.jobs.isEmpty()) {
            throw new ConfigurationException(List.of("'" + file + "' has no [[job]]"));
        }
        return new Configuration(List.copyOf(reader.jobs), stateFile, lockFile, metricsFile);
    }

    private void addJob(Section section) {
        section.require("name");
        section.require("snapshots");
        Inherited settings = Inherited.DEFAULT.overriddenBy(section);
        String name = section.get("name", Values::jobName).orElse("");
        ConfiguredLocation subvolume = place(section, "subvolume");
        ConfiguredLocation snapshots = place(section, "snapshots");
        List<Section> targetSections = section.sections("target", Keys.TARGET);
        List<Target> targets = new ArrayList<>();
        targetSections.forEach(target -> target(target, settings).ifPresent(targets::add));
        Policy policy = settings.policy(section);
        if (snapshots == null || name.isEmpty()) {
            return;
        }
        if (subvolume != null) {
            // Both are on one filesystem, so it is enough for one of them to name the machine.
            subvolume = onMachineOf(subvolume, snapshots);
            snapshots = onMachineOf(snapshots, subvolume);
            if (!subvolume.isOnMachineOf(snapshots)) {
                section.reject("snapshots", "it must be on the same machine as the subvolume");
            }
        } else if (!section.has("subvolume")) {
            Stream.of("snapshot-when", "ignore-nested", "after-snapshot")
                    .filter(section::has)
                    .forEach(key -> section.reject(key, "it has no meaning in a job without a 'subvolume'"));
        }
        requireKeys(section, "snapshots", snapshots, settings);
        Job job = new Job(
                name,
                subvolume,
                snapshots,
                section.get("snapshot-name", Values::series).orElse(Bytes.of(name)),
                subvolume == null && !section.has("snapshot-name"),
                section.choice("snapshot-when", Job.When.class).orElse(Job.When.ALWAYS),
                section.choice("timestamp-format", StampFormat.class).orElse(StampFormat.LONG),
                subvolume != null || section.has("keep") || section.has("keep-min") ? policy : null,
                subvolume == null ? List.of() : ignoredNested(section, subvolume),
                settings.maxAge(),
                settings.hooks(section),
                section.flag("optional").orElse(false),
                section.flag("manual").orElse(false),
                settings.options().connection(),
                List.copyOf(targets));
        checkAgainstOthers(section, job);
        if (targets.size() == targetSections.size()) {
            for (int i = 0; i < targets.size(); i++) {
                checkTarget(targetSections.get(i), job, i);
            }
        }
        jobs.add(job);
    }

    private static Optional<Target> target(Section section, Inherited ofJob) {
        section.require("location");
        Inherited settings = ofJob.overriddenBy(section);
        Policy policy = settings.policy(section);
        ConfiguredLocation place = place(section, "location");
        if (place == null) {
            return Optional.empty();
        }
        requireKeys(section, "location", place, settings);
        if (section.has("recipient") && !place.location().traits().encrypts()) {
            section.reject("recipient", "only archive: and s3:// locations are encrypted");
        }
        if (place.location().traits().entriesNeedParents()) {
            Exclusions exclusions = settings.options().exclusions();
            if (exclusions.noOwner()) {
                section.reject(
                        "no-owner", "an archive stores snapshots whole; write 'no-owner = false' in this target");
            }
            if (!exclusions.xattrPatterns().isEmpty()) {
                section.reject(
                        "skip-xattr", "an archive stores snapshots whole; write 'skip-xattr = []' in this target");
            }
        }
        if (section.has("scrub-every") && !place.location().traits().hasDisk()) {
            section.reject("scrub-every", "an archive cannot be scrubbed; 'verify = true' checks it");
        }
        boolean mount = section.flag("mount").orElse(false);
        if (mount && !place.location().isOnThisMachine()) {
            section.reject("mount", "only a disk of this machine can be mounted; use 'before' and 'after'");
        }
        return Optional.of(new Target(
                place,
                policy,
                settings.maxAge(),
                settings.hooks(section),
                section.flag("optional").orElse(false),
                mount,
                section.flag("same-filesystem").orElse(false),
                settings.verify(),
                section.get("scrub-every", text -> Durations.parse(text, false)).orElse(null),
                settings.options()));
    }

    private void checkAgainstOthers(Section section, Job job) {
        for (Job other : jobs) {
            if (other.name().equals(job.name())) {
                section.reject("name", "there is already a job called '" + job.name() + "'");
            } else if (mixSubvolumes(job, other) && job.snapshots().isSame(other.snapshots())) {
                section.reject("snapshots", mixedUp(job, other));
            }
        }
    }

    private void checkTarget(Section section, Job job, int index) {
        ConfiguredLocation place = job.targets().get(index).place();
        if (place.isSame(job.snapshots())) {
            section.reject("location", "it is the job's own snapshot directory");
        }
        // Disks that take turns may share a mount point, so only the spelling counts here.
        if (job.targets().subList(0, index).stream()
                .anyMatch(other -> other.location().equals(place.location()))) {
            section.reject("location", "the job has this target twice");
        }
        for (Job other : jobs) {
            if (mixSubvolumes(job, other)
                    && other.targets().stream().anyMatch(one -> one.place().isSame(place))) {
                section.reject("location", mixedUp(job, other));
            }
        }
    }

    /** In one directory, the snapshots of one subvolume would displace those of the other. */
    private static boolean mixSubvolumes(Job one, Job other) {
        ConfiguredLocation first = one.subvolume();
        ConfiguredLocation second = other.subvolume();
        return one.series().equals(other.series()) && first != null && second != null && !first.isSame(second);
    }

    private static String mixedUp(Job job, Job other) {
        return "job '" + other.name() + "' puts snapshots of another subvolume here that are also called '"
                + job.series() + "'; change one 'snapshot-name'";
    }

    private static void requireKeys(Section section, String key, ConfiguredLocation place, Inherited settings) {
        ConnectOptions connection = settings.options().connection();
        boolean lacking = (connection.key() == null && !section.has("key"))
                || (connection.serverKey() == null && !section.has("server-key"));
        if (place.location().traits().needsKeys() && lacking) {
            section.reject(key, "a jbtrfs:// location needs 'key' and 'server-key'");
        }
    }

    private static List<BytePath> ignoredNested(Section section, ConfiguredLocation subvolume) {
        return section.list(
                "ignore-nested",
                "[\"var/cache\"]",
                text -> Values.below(subvolume.location().path(), text));
    }

    private static @Nullable ConfiguredLocation place(Section section, String key) {
        return section.get(key, text -> new ConfiguredLocation(Values.location(text), section.origin(key)))
                .orElse(null);
    }

    private static ConfiguredLocation onMachineOf(ConfiguredLocation place, ConfiguredLocation other) {
        return place.location() instanceof Location.Local(HostPath path)
                ? new ConfiguredLocation(other.location().withPath(path), place.origin())
                : place;
    }
}
