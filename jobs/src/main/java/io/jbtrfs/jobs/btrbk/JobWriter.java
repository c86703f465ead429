package io.jbtrfs.jobs.btrbk;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.config.TomlText;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;

/** Writes btrbk's subvolumes as jobs. */
final class JobWriter {
    private final SortedMap<Integer, String> notes;
    private final StringBuilder toml = new StringBuilder();
    private final Set<String> jobNames = new HashSet<>();
    private boolean hasTargets;

    JobWriter(SortedMap<Integer, String> notes, Scope any) {
        this.notes = notes;
        any.enabled("lockfile").ifPresent(path -> text("lock-file", path));
    }

    String toml() {
        return toml.toString().stripLeading();
    }

    boolean hasTargets() {
        return hasTargets;
    }

    void add(Scope scope) throws BadSettingException {
        Block block = scope.innermost();
        Location subvolume = Location.parse(Bytes.of(block.url));
        if (scope.volume().isEmpty() && !scope.value("snapshot_dir").orElse("").startsWith("/")) {
            throw new BadSettingException("a subvolume outside any volume needs an absolute snapshot_dir");
        }
        if (!block.url.contains("*")) {
            job(scope, subvolume);
        } else if (subvolume instanceof Location.Local) {
            List<HostPath> matches = Wildcards.subvolumes(subvolume.path());
            for (HostPath match : matches) {
                job(scope, subvolume.withPath(match));
            }
            note(
                    block,
                    "jobs have no wildcards; it matches " + matches.size()
                            + " now, and later ones need jobs of their own");
        } else {
            note(block, "jobs have no wildcards, so it is NOT backed up; add a job for each subvolume");
        }
    }

    private void job(Scope scope, Location subvolume) throws BadSettingException {
        String lastName = HostFiles.lastName(subvolume.path()).toLosslessText();
        String series = scope.value("snapshot_name").orElse(lastName.isEmpty() ? "ROOT" : lastName);
        String name = unusedJobName(series);
        String create = scope.value("snapshot_create").orElse("always");
        Location snapshots = snapshotDirectory(scope, subvolume);

        toml.append("\n[[job]]\n");
        text("name", name);
        if (!create.equals("no")) {
            place("subvolume", subvolume, scope);
        }
        place("snapshots", snapshots, scope);
        if (create.equals("no") || !name.equals(series)) {
            text("snapshot-name", series);
        }
        if (create.startsWith("on")) {
            text("snapshot-when", create.equals("onchange") ? "changed" : "reachable");
        }
        scope.value("timestamp_format").ifPresent(format -> text("timestamp-format", format));
        policy(scope, "snapshot");
        if (scope.enabled("noauto").isPresent()) {
            toml.append("manual = true\n");
        }
        Map<String, String> ofJob = inheritable(scope, snapshots instanceof Location.Ssh);
        ofJob.forEach(this::setting);
        for (Block target : scope.targets()) {
            if (!target.raw) {
                target(scope.with(target), ofJob);
            }
        }
    }

    private void target(Scope scope, Map<String, String> ofJob) throws BadSettingException {
        Block block = scope.innermost();
        Location location = Location.parse(Bytes.of(block.url));
        toml.append("\n[[job.target]]\n");
        hasTargets = true;
        place("location", location, scope);
        policy(scope, "target");
        if (new Scope(List.of(block)).enabled("noauto").isPresent()) {
            toml.append("optional = true\n");
        }
        Map<String, String> own = inheritable(scope, location instanceof Location.Ssh);
        if (location instanceof Location.Ssh) {
            // What the job needs to reach its source must not leak into a target that switches it off.
            Map.of("ssh-command", "ssh", "remote-command", "jbtrfs").forEach((key, plain) -> {
                if (ofJob.containsKey(key)) {
                    own.putIfAbsent(key, plain);
                }
            });
        }
        own.forEach((key, value) -> {
            if (!value.equals(ofJob.get(key))) {
                setting(key, value);
            }
        });
    }

    /** btrbk's minimum is "all" unless it is given, so it is always spelled out. */
    private void policy(Scope scope, String side) {
        scope.enabled(side + "_preserve").ifPresent(tiers -> text("keep", tiers));
        boolean obsolete =
                Options.OLD_POLICIES.stream().anyMatch(key -> scope.value(key).isPresent());
        text("keep-min", obsolete ? "all" : scope.value(side + "_preserve_min").orElse("all"));
    }

    private static Map<String, String> inheritable(Scope scope, boolean overSsh) {
        Map<String, String> settings = new LinkedHashMap<>();
        scope.value("preserve_day_of_week").ifPresent(day -> settings.put("week-starts", day));
        scope.value("preserve_hour_of_day").ifPresent(hour -> settings.put("day-starts", hour));
        scope.enabled("rate_limit")
                .or(() -> scope.enabled("rate_limit_remote"))
                .or(() -> scope.value("rate_limit").map(_ -> "0"))
                .ifPresent(rate -> settings.put("limit-rate", rate));
        scope.value("stream_compress")
                .map(tool -> tool.equals("no") ? "none" : tool.equals("lz4") ? "lz4" : "zstd")
                .ifPresent(compression -> settings.put("compress", compression));
        if (overSsh) {
            String options = scope.enabled("ssh_identity")
                            .map(file -> " -i " + word(file))
                            .orElse("")
                    + scope.enabled("ssh_compression").map(_ -> " -C").orElse("")
                    + scope.value("ssh_cipher_spec")
                            .filter(ciphers -> !ciphers.equals("default"))
                            .map(ciphers -> " -c " + ciphers)
                            .orElse("");
            if (!options.isEmpty()) {
                settings.put("ssh-command", "ssh" + options);
            }
            scope.enabled("backend_remote")
                    .or(() -> scope.value("backend"))
                    .map(backend -> backend.substring(backend.lastIndexOf('-') + 1))
                    .filter(tool -> tool.equals("sudo") || tool.equals("doas"))
                    .ifPresent(tool -> settings.put("remote-command", tool + " -n jbtrfs"));
        }
        return settings;
    }

    private static Location snapshotDirectory(Scope scope, Location subvolume) throws BadSettingException {
        String directory = scope.enabled("snapshot_dir").orElse(".");
        if (directory.startsWith("/")) {
            return subvolume.withPath(HostPath.of(directory).normalized());
        }
        return Location.parse(Bytes.of(BtrbkParser.url(scope.volume().orElseThrow().url + "/" + directory)));
    }

    /** btrbk logs in as root unless it is told otherwise. */
    private void place(String key, Location location, Scope scope) {
        Location full = location;
        if (location instanceof Location.Ssh ssh) {
            String user =
                    ssh.user() != null ? ssh.user() : scope.value("ssh_user").orElse("root");
            Integer port = Optional.ofNullable(ssh.port())
                    .or(() -> scope.value("ssh_port")
                            .filter(text -> !text.equals("default"))
                            .map(Integer::valueOf))
                    .orElse(null);
            full = new Location.Ssh(user.equals("no") ? null : user, ssh.host(), port, ssh.path());
        }
        text(key, full.toBytes().toLosslessText());
    }

    private String unusedJobName(String series) {
        String base = ByteText.printable(series).strip();
        String name = base;
        for (int number = 2; !jobNames.add(name); number++) {
            name = base + "-" + number;
        }
        return name;
    }

    private void note(Block subvolume, String text) {
        notes.put(subvolume.line, "subvolume " + subvolume.url + ": " + text);
    }

    private void setting(String key, String value) {
        if (key.equals("day-starts")) {
            toml.append(key).append(" = ").append(Integer.parseInt(value)).append('\n');
        } else {
            text(key, value);
        }
    }

    private void text(String key, String value) {
        toml.append(key).append(" = ").append(TomlText.quote(value)).append('\n');
    }

    private static String word(String text) {
        return text.matches("[\\w/.@+-]+") ? text : "'" + text.replace("'", "'\"'\"'") + "'";
    }
}
