package io.jbtrfs.endpoint.local;

import io.jbtrfs.image.Image;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.kernel.KernelVolume;
import io.jbtrfs.kernel.plain.PlainVolume;
import io.jbtrfs.kernel.snapshot.KernelSnapshot;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Volume;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Opens what the paths of a command line name, and closes it all again. An image counts as a directory. One thread at a
 * time.
 */
public final class PathOpener implements Closeable {
    private record OpenImage(Stat file, boolean writable, Image image) {}

    private final ImageOptions imageOptions;
    private final List<OpenImage> images = new ArrayList<>();
    private final Cleanup opened = new Cleanup();

    /** Whether an image is opened for writing depends on what is asked of it, not on the options. */
    public PathOpener(ImageOptions imageOptions) {
        this.imageOptions = imageOptions;
    }

    public PathOpener() {
        this(ImageOptions.READ);
    }

    public Snapshot snapshot(HostPath path) throws IOException {
        requireNoHost(path);
        ImagePath inImage = ImagePath.of(path).orElse(null);
        return opened.add(
                inImage == null
                        ? KernelSnapshot.open(path)
                        : image(inImage.image(), false).snapshot(inImage.inside()));
    }

    /** A volume to receive into. In an image, missing directories are made with the first subvolume. */
    public Volume volume(HostPath directory, Volume.Reach reach) throws IOException {
        requireNoHost(directory);
        ImagePath inImage = ImagePath.of(directory).orElse(null);
        if (inImage != null) {
            return opened.add(image(inImage.image(), true).volume(inImage.inside(), reach, true));
        }
        try {
            return opened.add(KernelVolume.open(directory, reach));
        } catch (ErrnoException e) {
            throw e.is(Errno.ENOTDIR)
                    ? new AdvisedException(
                            "cannot open '" + directory + "': Not a directory, nor a btrfs image",
                            e,
                            new Advice.Always("'jbtrfs image create' makes one"))
                    : e;
        }
    }

    /** A volume that reaches as far as a mount point that the user named. An image is its own mount point. */
    public Volume volumeBelow(HostPath mountPoint, HostPath directory) throws IOException {
        return ImagePath.of(directory).isPresent()
                ? volume(directory, Volume.Reach.MOUNT)
                : opened.add(KernelVolume.openBelow(mountPoint, directory));
    }

    public Volume plainVolume(HostPath directory) throws IOException {
        requireNoHost(directory);
        if (ImagePath.of(directory).isPresent()) {
            throw new AdvisedException(
                    "'" + directory + "' is in a btrfs image, which takes subvolumes",
                    null,
                    new Advice.WithOption("plain", "leave out %s"));
        }
        return opened.add(PlainVolume.open(directory));
    }

    private static void requireNoHost(HostPath path) throws IOException {
        // A stream's ends are started often, and this spares most of them the patterns.
        if (path.bytes().indexOf(':', 0) >= 0) {
            Misnamings.requireNoHost(
                    path,
                    location -> "for another machine, run this there through ssh, or use 'jbtrfs replicate' with '"
                            + location + "'");
        }
    }

    /** Each image is opened once, so that its snapshots share a cache and a lock. */
    private Image image(HostPath path, boolean writable) throws IOException {
        Stat file = Stat.of(path);
        for (OpenImage known : images) {
            if (known.file.isSameFile(file)) {
                if (known.writable != writable) {
                    throw Image.sendingIntoItself(path);
                }
                return known.image;
            }
        }
        Image image = opened.add(Image.open(path, imageOptions.withWritable(writable)));
        images.add(new OpenImage(file, writable, image));
        return image;
    }

    @Override
    public void close() throws IOException {
        opened.close();
    }
}
