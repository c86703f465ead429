package io.jbtrfs.endpoint;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Name;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stream to make.
 *
 * @param name what the stream calls the snapshot
 * @param fileFlags whether the receiver restores file flags, which a checkpoint is bound to
 * @param resume the token of a partial transfer to continue, if it fits
 */
public record SendRequest(
        BytePath snapshot,
        @Nullable BytePath parent,
        List<BytePath> cloneSources,
        Name name,
        boolean fileFlags,
        @Nullable Bytes resume) {}
