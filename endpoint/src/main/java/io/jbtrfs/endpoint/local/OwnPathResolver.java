package io.jbtrfs.endpoint.local;

import io.jbtrfs.image.Image;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.Optional;

/** Opens paths as this machine's own user means them. */
public record OwnPathResolver(ImageOptions images) implements PathResolver {
    @Override
    public Optional<OpenLocation> open(HostPath path, Use use) throws IOException {
        Misnamings.requireNoArchivedSnapshot(path);
        ImagePath inImage = ImagePath.of(path).orElse(null);
        if (inImage != null) {
            return ImageDirectory.open(
                    Image.open(inImage.image(), images.withWritable(use.writes())), inImage.inside(), use, true);
        }
        try (Fd located = openMounted(path)) {
            return Optional.of(MountedDirectory.open(located, path, true));
        } catch (ErrnoException e) {
            throw e.is(Errno.ENOTDIR) ? ImageDirectory.notAnImage(path) : e;
        }
    }
}
