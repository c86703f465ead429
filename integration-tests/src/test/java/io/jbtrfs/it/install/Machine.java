package io.jbtrfs.it.install;

import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A throwaway overlay of this machine's root, with no Java and with /tmp mounted noexec. */
final class Machine {
    private final Path root;

    Machine(Lab lab) throws IOException {
        Path layers = lab.tmpfs(Lab.GIB).path();
        root = layers.resolve("root");
        Program.shell(layers, """
                mkdir changes work root
                mount -t overlay -o lowerdir=/,upperdir=changes,workdir=work overlay root
                """).check();
        lab.keep(() -> Program.of("umount", "--recursive", root).check());
        Program.shell(root, """
                for hidden in usr/lib/jvm opt dev run; do mkdir -p $hidden; mount -t tmpfs -o mode=755 none $hidden; done
                mount -t tmpfs -o noexec none tmp
                mount -t proc proc proc
                cp -a /dev/{null,zero,random,urandom,fd,stdin,stdout,stderr} dev
                rm -rf etc/jbtrfs var/lib/jbtrfs
                """).check();
    }

    /** Where a path of the machine is, seen from outside. */
    Path path(String absolute) {
        return root.resolve(absolute.substring(1));
    }

    void bind(Path directory, String absolute) throws IOException {
        Program.of("mount", "--bind", directory, Files.createDirectories(path(absolute)))
                .check();
    }

    /** A command with an empty environment. */
    Program program(Object... command) {
        return Program.of("chroot", root, "/usr/bin/env", "-i", command);
    }

    /** A script with only a PATH, as a service or a cron job has. */
    Program shell(String script, Object... arguments) {
        return program(
                "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
                "bash",
                "--norc",
                "-euo",
                "pipefail",
                "-c",
                script,
                "bash",
                arguments);
    }
}
