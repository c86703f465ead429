package io.jbtrfs.jobs.btrbk;

import io.jbtrfs.replication.retention.Minimum;
import io.jbtrfs.replication.retention.Tiers;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.ByteSizes;
import io.jbtrfs.settings.Spelling;
import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks btrbk's options: where each may stand and what it accepts. It also says why jbtrfs has no use for some. */
final class Options {
    private static final List<String> GLOBAL_ONLY = words("archive_preserve archive_preserve_min archive_exclude"
            + " archive_qgroup_destroy transaction_log transaction_syslog lockfile safe_commands cache_dir");

    private static final List<String> CARRIED = words("timestamp_format snapshot_dir snapshot_name snapshot_create"
            + " snapshot_preserve snapshot_preserve_min target_preserve target_preserve_min preserve_day_of_week"
            + " preserve_hour_of_day lockfile noauto ssh_identity ssh_user ssh_port ssh_compression ssh_cipher_spec"
            + " rate_limit rate_limit_remote stream_compress backend backend_remote");

    /** With any of these, btrbk deletes nothing. */
    static final List<String> OLD_POLICIES = words("snapshot_preserve_daily snapshot_preserve_weekly"
            + " snapshot_preserve_monthly target_preserve_daily target_preserve_weekly target_preserve_monthly");

    private static final Map<String, String> DROPPED = new TreeMap<>();

    static {
        drop(
                "jbtrfs chooses parents itself, and sends in full when there is none",
                "incremental incremental_prefs incremental_clones incremental_resolve");
        drop(
                "jbtrfs has no archive command; use 'replicate' and 'prune', or a job without a subvolume",
                "archive_preserve archive_preserve_min archive_exclude archive_exclude_older");
        drop(
                "raw targets are not carried over",
                "raw_target_compress raw_target_compress_level raw_target_compress_long raw_target_compress_threads"
                        + " raw_target_encrypt raw_target_block_size raw_target_split gpg_keyring gpg_recipient"
                        + " openssl_ciphername openssl_iv_size openssl_keyfile kdf_backend kdf_keysize kdf_keygen");
        drop(
                "jbtrfs buffers and compresses streams in its own way",
                "stream_buffer stream_buffer_remote stream_compress_level stream_compress_long stream_compress_threads"
                        + " stream_compress_adapt");
        drop("jbtrfs always sends protocol 2 with compressed data", "send_protocol send_compressed_data");
        drop(
                "jbtrfs runs no btrfs or shell commands",
                "backend_local backend_local_user compat compat_local compat_remote safe_commands btrfs_progs_compat");
        drop("jbtrfs logs to its output, which the journal keeps", "transaction_log transaction_syslog receive_log");
        drop("jbtrfs has no groups; name the jobs on the command line", "group");
        drop(
                "jbtrfs has no such setting",
                "snapshot_qgroup_destroy target_qgroup_destroy archive_qgroup_destroy btrfs_commit_delete cache_dir"
                        + " ignore_extent_data_inline warn_unknown_targets resume_missing snapshot_create_always");
        drop("it is obsolete, and makes btrbk keep everything; so do these jobs", String.join(" ", OLD_POLICIES));
    }

    private Options() {}

    static List<String> keys() {
        return Stream.of(words("volume subvolume target"), CARRIED, DROPPED.keySet())
                .flatMap(Collection::stream)
                .toList();
    }

    /** Empty if it may stand in this kind of section. */
    static Optional<String> whyMisplaced(String key, Block.Kind kind) {
        if (GLOBAL_ONLY.contains(key) && kind != Block.Kind.GLOBAL) {
            return Optional.of("it belongs above the first volume, subvolume and target");
        }
        if (key.equals("snapshot_name") && kind != Block.Kind.SUBVOLUME) {
            return Optional.of("it belongs directly below a subvolume");
        }
        boolean aboutSnapshots = key.startsWith("snapshot_") || key.equals("timestamp_format");
        return aboutSnapshots && kind == Block.Kind.TARGET
                ? Optional.of("it cannot stand in a target; move it above the target's line")
                : Optional.empty();
    }

    /** Checks a value, and gives it in its plainest spelling. */
    static String normalize(String key, String value) throws BadSettingException {
        boolean off = value.equalsIgnoreCase("no");
        return switch (key) {
            case "timestamp_format" -> oneOf(value, "short long long-iso");
            case "snapshot_create" -> oneOf(value, "always onchange ondemand no");
            case "noauto", "ssh_compression" -> oneOf(value, "yes no");
            case "incremental" -> oneOf(value, "yes no strict");
            case "stream_compress" -> oneOf(value, "no gzip pigz bzip2 pbzip2 bzip3 xz lzo lz4 zstd");
            case "backend", "backend_remote" ->
                oneOf(value, "no btrfs-progs btrfs-progs-btrbk btrfs-progs-sudo btrfs-progs-doas");
            case "snapshot_preserve", "target_preserve" -> Tiers.parse(value).toString();
            case "snapshot_preserve_min", "target_preserve_min" ->
                Minimum.parse(value).toString();
            case "preserve_day_of_week" ->
                oneOf(
                        value,
                        Arrays.stream(DayOfWeek.values())
                                .map(day -> day.name().toLowerCase(Locale.ROOT))
                                .collect(Collectors.joining(" ")));
            case "preserve_hour_of_day" -> matching(value, "[01]?\\d|2[0-3]", "an hour from 0 to 23");
            case "ssh_port" -> matching(value, "default|[1-9]\\d{0,4}", "a port");
            case "ssh_user" -> matching(value, "\\w[\\w.-]*", "a user name");
            case "ssh_cipher_spec" -> matching(value.replaceAll("[,\\s]+", ","), "\\w[\\w@.,-]*", "a list of ciphers");
            case "ssh_identity", "lockfile" -> off ? "no" : matching(value, "/.+", "an absolute path");
            case "snapshot_name" -> matching(value, "[^/]+", "a name");
            case "rate_limit", "rate_limit_remote" -> off ? "no" : rate(ByteSizes.parse(value));
            default -> value;
        };
    }

    /** Empty if the jobs do what the option asks. */
    static Optional<String> whyDropped(Block.Option option, Block.Kind kind) {
        String value = option.value();
        return Optional.ofNullable(
                switch (option.key()) {
                    case "incremental" -> value.equals("yes") ? null : DROPPED.get("incremental");
                    case "stream_compress" ->
                        words("no zstd lz4").contains(value) ? null : "jbtrfs uses zstd on the link instead";
                    case "noauto" ->
                        kind == Block.Kind.TARGET && value.equals("yes")
                                ? "the target becomes optional, and is used whenever it is there"
                                : null;
                    default -> DROPPED.get(option.key());
                });
    }

    private static String rate(long bytes) {
        int power = bytes == 0 ? 0 : Math.min(Long.numberOfTrailingZeros(bytes) / 10, 3);
        return (bytes >> (10 * power)) + List.of("", "K", "M", "G").get(power);
    }

    private static String oneOf(String value, String choices) throws BadSettingException {
        return Spelling.choose("value", value, choices.split(" "));
    }

    private static String matching(String value, String pattern, String what) throws BadSettingException {
        if (!value.matches(pattern)) {
            throw new BadSettingException("'" + value + "' is not " + what);
        }
        return value;
    }

    private static void drop(String reason, String keys) {
        words(keys).forEach(key -> DROPPED.put(key, reason));
    }

    private static List<String> words(String text) {
        return List.of(text.split(" "));
    }
}
