package io.jbtrfs.model;

import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Names the hidden directory of a draft, and the checkpoints in it: a subvolume {@code checkpoint-N} and a file
 * {@code state-N}. Mounted filesystems and images use the same names, so either can go on with the other's transfer.
 * The layout is described in docs/formats.md.
 */
public final class WorkspaceLayout {
    private static final String PREFIX = Name.reserved("draft-").toString();
    private static final String READY = "-ready";
    private static final String CHECKPOINT = "checkpoint-";
    private static final int ID_END = PREFIX.length() + 16;
    private static final int MOST_CHECKPOINT_DIGITS = 18;

    private WorkspaceLayout() {}

    /** A workspace's name with a random id. */
    public static Name freshName() {
        return Name.of(
                PREFIX + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()));
    }

    /** The name beside a workspace under which its finished draft waits to be published. */
    public static Name ready(Name workspace) {
        return Name.of(workspace + READY);
    }

    public static boolean isWorkspace(Name name) {
        return hasId(name, "");
    }

    public static boolean isWorkspaceOrReady(Name name) {
        return hasId(name, "") || hasId(name, READY);
    }

    /** The id that a workspace and its {@link #ready} name share. */
    public static long idOf(Name name) {
        return HexFormat.fromHexDigitsToLong(name.toString(), PREFIX.length(), ID_END);
    }

    public static Name checkpoint(long number) {
        return Name.of(CHECKPOINT + number);
    }

    public static Name state(long number) {
        return Name.of("state-" + number);
    }

    public static boolean isCheckpoint(Name name) {
        String text = name.toString();
        int digits = text.length() - CHECKPOINT.length();
        return text.startsWith(CHECKPOINT)
                && digits > 0
                && digits <= MOST_CHECKPOINT_DIGITS
                && consistsOf("0123456789", text.substring(CHECKPOINT.length()));
    }

    /** The highest number among the checkpoints in a workspace's listing, or 0 if it has none. */
    public static long lastCheckpoint(List<Name> names) {
        long last = 0;
        for (Name name : names) {
            if (isCheckpoint(name)) {
                last = Math.max(last, Long.parseLong(name.toString().substring(CHECKPOINT.length())));
            }
        }
        return last;
    }

    private static boolean hasId(Name name, String suffix) {
        String text = name.isReserved() ? name.toString() : "";
        return text.length() == ID_END + suffix.length()
                && text.startsWith(PREFIX)
                && text.endsWith(suffix)
                && consistsOf("0123456789abcdef", text.substring(PREFIX.length(), ID_END));
    }

    /** Every receive comes here, and a regular expression would slow its start. */
    private static boolean consistsOf(String alphabet, String text) {
        for (int i = 0; i < text.length(); i++) {
            if (alphabet.indexOf(text.charAt(i)) < 0) {
                return false;
            }
        }
        return true;
    }
}
