package io.jbtrfs.archive;

import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;

/** Says that stored bytes may well be right, but need a key or a feature that is not at hand. */
class UnreadableException extends AdvisedException {
    UnreadableException(String message, Advice... advice) {
        super(message, null, advice);
    }
}
