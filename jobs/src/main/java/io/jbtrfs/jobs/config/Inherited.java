package io.jbtrfs.jobs.config;

import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.replication.ReplicateOptions;
import io.jbtrfs.replication.retention.Minimum;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Tiers;
import io.jbtrfs.settings.ByteSizes;
import io.jbtrfs.settings.Durations;
import java.time.DayOfWeek;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The settings that a job's targets take from it, unless they have their own. */
record Inherited(
        DayOfWeek weekStart,
        int dayStart,
        @Nullable Duration maxAge,
        Duration timeout,
        boolean verify,
        ReplicateOptions options) {
    static final Inherited DEFAULT =
            new Inherited(DayOfWeek.SUNDAY, 0, null, Duration.ofMinutes(10), false, ReplicateOptions.DEFAULT);

    private static final int MAX_RETRIES = 1_000_000;

    Inherited overriddenBy(Section section) {
        return new Inherited(
                section.choice("week-starts", DayOfWeek.class).orElse(weekStart),
                section.number("day-starts", 23).orElse(dayStart),
                section.get("max-age", text -> Durations.parse(text, false)).orElse(maxAge),
                section.get("timeout", text -> Durations.parse(text.matches("\\d+") ? text + "s" : text, true))
                        .orElse(timeout),
                section.flag("verify").orElse(verify),
                new ReplicateOptions(
                        connection(section, options.connection()),
                        !section.flag("no-file-flags").orElse(!options.fileFlags()),
                        exclusions(section, options.exclusions()),
                        section.number("retries", MAX_RETRIES).orElse(options.retries())));
    }

    Policy policy(Section section) {
        return Policy.of(
                section.get("keep", Tiers::parse).orElse(null),
                section.get("keep-min", Minimum::parse).orElse(null),
                weekStart,
                dayStart);
    }

    Hooks hooks(Section section) {
        return new Hooks(
                command(section, "before"), command(section, "after-snapshot"), command(section, "after"), timeout);
    }

    private static List<String> command(Section section, String key) {
        return section.list(key, "[\"sh\", \"-c\", \"...\"]", Values::argument);
    }

    private static Exclusions exclusions(Section section, Exclusions outer) {
        return new Exclusions(
                section.flag("no-owner").orElse(outer.noOwner()),
                section.has("skip-xattr")
                        ? section.oneOrMore("skip-xattr", pattern -> pattern)
                        : outer.xattrPatterns());
    }

    private static ConnectOptions connection(Section section, ConnectOptions outer) {
        return new ConnectOptions(
                        section.text("ssh-command").orElse(outer.sshCommand()),
                        section.text("remote-command").orElse(outer.remoteCommand()),
                        section.get("key", Values::existingFile).orElse(outer.key()),
                        section.get("server-key", Fingerprint::parse).orElse(outer.serverKey()),
                        section.get("compress", WireCompression::parse).orElse(outer.compression()),
                        section.get("limit-rate", ByteSizes::parse).orElse(outer.limitRate()),
                        section.list("device", "[\"/dev/sdc\"]", Values::localPath))
                .withArchive(archive(section, outer.archive()));
    }

    private static ArchiveOptions archive(Section section, ArchiveOptions outer) {
        return new ArchiveOptions(
                section.has("recipient")
                        ? section.oneOrMore("recipient", ArchiveOptions::parseRecipient)
                        : outer.recipients(),
                section.get("identity", Values::existingFile).orElse(outer.identity()),
                section.get("full-every", text -> Durations.parse(text, false)).orElse(outer.fullEvery()),
                section.get("s3-endpoint", ArchiveOptions::parseEndpoint).orElse(outer.s3Endpoint()));
    }
}
