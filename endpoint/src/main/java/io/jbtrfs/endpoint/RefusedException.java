package io.jbtrfs.endpoint;

import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.Name;

/** The far side does not allow this: the key is unknown, the access level too low, or the path not the client's. */
public final class RefusedException extends AdvisedException {
    public RefusedException(String message, Advice... advice) {
        super(message, null, advice);
    }

    /** No snapshot may have a name of the kind that drafts have. */
    public static void requireUnreserved(Name name) throws RefusedException {
        if (name.isReserved()) {
            throw new RefusedException("the name '" + name + "' is reserved for work in progress");
        }
    }
}
