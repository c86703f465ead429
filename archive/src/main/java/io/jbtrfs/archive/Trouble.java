package io.jbtrfs.archive;

/** Why a snapshot's own files cannot be relied on, and how that is known. */
record Trouble(Kind kind, String cause) {
    enum Kind {
        /** The listing itself shows the damage: a file is missing or cut short, or the manifest is malformed. */
        EVIDENT,
        /** Reading has proved the stored bytes wrong. They may have been repaired since. */
        WRONG_BYTES,
        /** The bytes are those that were stored, but reading has proved the stream inside them wrong. */
        WRONG_STREAM,
        /** The files cannot be read just now, or not by this release. That says nothing about them. */
        UNREADABLE
    }

    static Trouble evident(String cause) {
        return new Trouble(Kind.EVIDENT, cause);
    }

    static Trouble unreadable(String cause) {
        return new Trouble(Kind.UNREADABLE, cause);
    }

    boolean isDamage() {
        return kind != Kind.UNREADABLE;
    }

    /** Only such damage needs a {@link DamageMarker}, and only reading again can clear it. */
    boolean wasFoundByReading() {
        return kind == Kind.WRONG_BYTES || kind == Kind.WRONG_STREAM;
    }
}
