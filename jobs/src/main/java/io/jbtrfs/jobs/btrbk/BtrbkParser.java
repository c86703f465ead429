package io.jbtrfs.jobs.btrbk;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.config.ConfigurationException;
import io.jbtrfs.jobs.config.Problems;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the lines of btrbk.conf into sections. */
final class BtrbkParser {
    private static final Pattern TYPED_TARGET = Pattern.compile("([A-Za-z_-]+)\\h+(.*)", Pattern.DOTALL);
    private static final Pattern HOST_AND_PATH = Pattern.compile("([\\w.-]+|\\[[\\p{XDigit}:]+]):(/.*)");

    private final Problems problems;
    private final SortedMap<Integer, String> notes;
    private final Scope global = new Scope(List.of(new Block(Block.Kind.GLOBAL, "", 1, false)));
    private final List<Scope> subvolumes = new ArrayList<>();
    private Scope volume = global;
    private Block ownerOfTargets = global.innermost();
    private Block current = global.innermost();

    /** The notes take, by line, what cannot be carried over. */
    BtrbkParser(Problems problems, SortedMap<Integer, String> notes) {
        this.problems = problems;
        this.notes = notes;
    }

    /** Each subvolume, within its outer sections. */
    List<Scope> parse(String text) throws ConfigurationException {
        int number = 0;
        for (String line : text.lines().toList()) {
            number++;
            String[] parts = trim(withoutComment(line)).split("\\h+", 2);
            if (!parts[0].isEmpty()) {
                read(parts[0].toLowerCase(Locale.ROOT), parts.length == 1 ? "" : parts[1], number);
            }
        }
        problems.throwIfAny();
        return subvolumes;
    }

    private void read(String key, String value, int line) {
        if (!Options.keys().contains(key)) {
            problems.add(
                    line,
                    "unknown option '" + key + "'"
                            + Spelling.nearest(key, Options.keys())
                                    .map(near -> "; did you mean '" + near + "'?")
                                    .orElse(""));
            return;
        }
        try {
            switch (key) {
                case "volume" -> openVolume(unquoted(value), line);
                case "subvolume" -> openSubvolume(unquoted(value), line);
                case "target" -> openTarget(value, line);
                default -> set(key, value.isEmpty() ? "yes" : unquoted(value), line);
            }
        } catch (BadSettingException | IllegalArgumentException e) {
            problems.add(line, key + ": " + e.getMessage());
        }
    }

    private void openVolume(String value, int line) throws BadSettingException {
        current = new Block(Block.Kind.VOLUME, url(value), line, false);
        ownerOfTargets = current;
        volume = global.with(current);
    }

    private void openSubvolume(String value, int line) throws BadSettingException {
        boolean relative = !value.isEmpty()
                && !value.startsWith("/")
                && !value.contains(":/")
                && volume.volume().isPresent();
        current = new Block(
                Block.Kind.SUBVOLUME, url(relative ? volume.innermost().url + "/" + value : value), line, false);
        ownerOfTargets = current;
        subvolumes.add(volume.with(current));
    }

    private void openTarget(String value, int line) throws BadSettingException {
        Matcher typed = TYPED_TARGET.matcher(value);
        boolean hasType = typed.matches();
        boolean raw = hasType
                && Spelling.choose("type", typed.group(1), new String[] {"send-receive", "raw"})
                        .equals("raw");
        current = new Block(Block.Kind.TARGET, url(unquoted(hasType ? typed.group(2) : value)), line, raw);
        ownerOfTargets.targets.add(current);
        if (raw) {
            notes.put(line, "target raw " + current.url + ": raw targets are not carried over");
        }
    }

    private void set(String key, String value, int line) throws BadSettingException {
        Optional<String> misplaced = Options.whyMisplaced(key, current.kind);
        if (misplaced.isPresent()) {
            throw new BadSettingException(misplaced.get());
        }
        if (key.equals("snapshot_name") && current.url.contains("*")) {
            throw new BadSettingException("a subvolume with '*' cannot have one");
        }
        Block.Option option = new Block.Option(key, Options.normalize(key, value), line);
        current.options.put(key, option);
        Options.whyDropped(option, current.kind)
                .ifPresent(why -> notes.put(line, key + " " + option.value() + ": " + why));
    }

    /** An absolute path or an ssh:// URL, with no idle slashes or dots. */
    static String url(String value) throws BadSettingException {
        Matcher remote = HOST_AND_PATH.matcher(value);
        boolean shortForm = !value.contains("://") && remote.matches();
        Location location = Location.parse(Bytes.of(shortForm ? "ssh://" + remote.group(1) + remote.group(2) : value));
        if (!location.path().isAbsolute() || location instanceof Location.Tls) {
            throw new BadSettingException("'" + value + "' is neither an absolute path nor an ssh:// URL");
        }
        return location.withPath(location.path().normalized()).toBytes().toLosslessText();
    }

    private static String withoutComment(String line) {
        for (int i = 0; i < line.length(); i++) {
            char c = line.charAt(i);
            if (c == '#') {
                return line.substring(0, i);
            }
            if (c == '"' || c == '\'') {
                i = Math.max(i, line.indexOf(c, i + 1));
            }
        }
        return line;
    }

    private static String trim(String text) {
        return text.replace('\u00A0', ' ').strip();
    }

    private static String unquoted(String value) {
        return value.replaceFirst("^([\"'])(.*)\\1$", "$2");
    }
}
