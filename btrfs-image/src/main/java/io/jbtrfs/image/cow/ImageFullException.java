package io.jbtrfs.image.cow;

import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.NoSpaceException;

/** There is no room for data, or only the room that is kept for deleting. */
public final class ImageFullException extends NoSpaceException {
    ImageFullException(HostPath image) {
        super("'" + image + "' is full; grow it with 'jbtrfs image resize " + image
                + " SIZE', or free space with 'jbtrfs image delete'");
    }
}
