package io.jbtrfs.model;

import java.util.List;

/** The extended attributes that have side effects. */
public final class Xattrs {
    public static final Bytes CAPABILITY = Bytes.of("security.capability");
    public static final Bytes ACCESS_ACL = Bytes.of("system.posix_acl_access");
    public static final Bytes DEFAULT_ACL = Bytes.of("system.posix_acl_default");
    public static final Bytes COMPRESSION = Bytes.of("btrfs.compression");

    /** Those that a directory passes on to what is created in it. */
    public static final List<Bytes> INHERITED = List.of(DEFAULT_ACL, COMPRESSION);

    private Xattrs() {}
}
