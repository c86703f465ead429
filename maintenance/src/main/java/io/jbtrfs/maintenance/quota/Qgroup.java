package io.jbtrfs.maintenance.quota;

import io.jbtrfs.kernel.admin.QgroupId;
import java.util.List;
import java.util.OptionalLong;

/** A quota group's counts and limits in bytes, and its direct relatives in order. */
public record Qgroup(
        QgroupId id,
        long referenced,
        long exclusive,
        OptionalLong maxReferenced,
        OptionalLong maxExclusive,
        List<QgroupId> parents,
        List<QgroupId> children) {}
