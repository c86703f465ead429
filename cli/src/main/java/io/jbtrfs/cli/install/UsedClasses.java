package io.jbtrfs.cli.install;

import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.constantpool.PoolEntry;
import java.lang.classfile.constantpool.Utf8Entry;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Finds the classes of a library that ours can reach. A class counts once a reached class names it anywhere: in code, in
 * a signature, or in a string for reflection. Only a name that is put together at run time would be missed.
 */
final class UsedClasses {
    private static final Pattern CLASS_NAME = Pattern.compile("org[./]bouncycastle[\\w./$]+");

    private final ZipFile library;
    private final Set<String> used = new HashSet<>();

    private UsedClasses(ZipFile library) {
        this.library = library;
    }

    /** Gives the names of their entries in Bouncy Castle's jar. */
    static Set<String> ofBouncyCastle(ZipFile library, List<Path> classPath) throws IOException {
        UsedClasses search = new UsedClasses(library);
        for (Path path : classPath) {
            try (ZipFile jar = new ZipFile(path.toFile())) {
                for (ZipEntry entry : Collections.list(jar.entries())) {
                    if (entry.getName().startsWith("io/jbtrfs/")
                            && entry.getName().endsWith(".class")) {
                        search.follow(jar, entry);
                    }
                }
            }
        }
        return search.used;
    }

    private void follow(ZipFile jar, ZipEntry user) throws IOException {
        for (PoolEntry constant :
                ClassFile.of().parse(Libraries.contents(jar, user)).constantPool()) {
            if (constant instanceof Utf8Entry text) {
                for (Matcher name = CLASS_NAME.matcher(text.stringValue()); name.find(); ) {
                    ZipEntry named = library.getEntry(name.group().replace('.', '/') + ".class");
                    if (named != null && used.add(named.getName())) {
                        follow(library, named);
                    }
                }
            }
        }
    }
}
