package io.jbtrfs.archive.store.s3;

import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import software.amazon.awssdk.profiles.ProfileFile;

/**
 * Reads one credentials or config file. It is parsed a second time without the characters that only look like spaces,
 * which shows whether they spoil a value that is asked for.
 */
record ProfileSource(HostPath path, List<String> lines, ProfileFile written, ProfileFile meant) {
    static ProfileSource read(HostPath path, ProfileFile.Type type) throws IOException {
        String text = TextFile.read(path);
        ProfileFile meant;
        try {
            meant = parse(PastedText.cleaned(text), type);
        } catch (IllegalArgumentException | IllegalStateException e) {
            throw new BadSettingException("'" + path + "' is not a profile file: " + e.getMessage(), e);
        }
        ProfileFile written;
        try {
            written = parse(text, type);
        } catch (IllegalArgumentException | IllegalStateException _) {
            written = ProfileFile.aggregator().build();
        }
        return new ProfileSource(path, text.lines().toList(), written, meant);
    }

    Optional<String> value(String key, Function<ProfileFile, Optional<String>> lookUp) throws BadSettingException {
        Optional<String> value = lookUp.apply(meant);
        if (!value.equals(lookUp.apply(written))) {
            List<Integer> suspects = IntStream.range(0, lines.size())
                    .filter(i -> PastedText.hasFalseSpace(lines.get(i)))
                    .boxed()
                    .toList();
            int line = suspects.stream()
                    .filter(i -> lines.get(i).contains(key))
                    .findFirst()
                    .orElse(suspects.getFirst());
            PastedText.requireTrueSpaces("line " + (line + 1) + " of '" + path + "'", lines.get(line));
        }
        PastedText.requireUnquoted(key + " in '" + path + "'", value.orElse(""));
        return value.filter(text -> !text.isBlank());
    }

    private static ProfileFile parse(String text, ProfileFile.Type type) {
        return ProfileFile.builder()
                .content(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)))
                .type(type)
                .build();
    }
}
