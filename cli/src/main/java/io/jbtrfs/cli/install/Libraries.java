package io.jbtrfs.cli.install;

import io.jbtrfs.linux.Architecture;
import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassFileVersion;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeTransform;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/**
 * Copies the jars of its own class path into a directory, made ready for a quick start. {@code jbtrfs.jar} there names
 * them all, so the class path is the same wherever the directory goes.
 */
public final class Libraries {
    private static final Pattern NATIVE = Pattern.compile(".*\\.(so|dylib|jnilib|dll)");
    private static final Pattern OURS = Pattern.compile(
            switch (Architecture.CURRENT) {
                case AARCH64 -> "(.*/)?linux/aarch64/.*\\.so|META-INF/native/.*aarch_64\\.so";
                case X86_64 -> "(.*/)?linux/amd64/.*\\.so|META-INF/native/.*x86_64\\.so";
            });

    private Libraries() {}

    public static void main(String[] args) throws IOException {
        Path lib = Files.createDirectories(Path.of(args[0]));
        Path natives = Files.createDirectories(lib.resolve("native"));
        List<String> names = new ArrayList<>();
        List<Path> classPath = Stream.of(System.getProperty("java.class.path").split(":", -1))
                .map(Path::of)
                .toList();
        for (Path jar : classPath) {
            names.add(jar.getFileName().toString());
            if (names.getLast().startsWith("bcprov-")) {
                copyUsedPart(jar, lib.resolve(names.getLast()), classPath);
            } else {
                copy(jar, lib.resolve(names.getLast()), natives);
            }
        }
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().put(Attributes.Name.CLASS_PATH, String.join(" ", names));
        new JarOutputStream(Files.newOutputStream(lib.resolve("jbtrfs.jar")), manifest).close();
    }

    /**
     * We use Bouncy Castle for one hash and for ASN.1, and not as a security provider. So the copy needs neither the
     * signature nor the services of the original. Its variants for newer JDKs go too, since jvm-options turns those off.
     */
    private static void copyUsedPart(Path from, Path to, List<Path> classPath) throws IOException {
        try (ZipFile in = new ZipFile(from.toFile());
                ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(to))) {
            Set<String> used = UsedClasses.ofBouncyCastle(in, classPath);
            for (ZipEntry entry : Collections.list(in.entries())) {
                if (used.contains(entry.getName()) || entry.getName().startsWith("META-INF/LICENSE")) {
                    out.putNextEntry(new ZipEntry(entry.getName()));
                    out.write(contents(in, entry));
                }
            }
        }
    }

    /** Native libraries are unpacked, so that none has to go through /tmp, and those of other platforms are dropped. */
    private static void copy(Path from, Path to, Path natives) throws IOException {
        boolean outdated = from.getFileName().toString().startsWith("picocli-");
        try (ZipFile in = new ZipFile(from.toFile())) {
            if (!outdated
                    && in.stream()
                            .noneMatch(entry -> NATIVE.matcher(entry.getName()).matches())) {
                Files.copy(from, to);
                return;
            }
            try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(to))) {
                for (ZipEntry entry : Collections.list(in.entries())) {
                    String name = entry.getName();
                    if (OURS.matcher(name).matches()) {
                        Files.write(natives.resolve(name.substring(name.lastIndexOf('/') + 1)), contents(in, entry));
                    } else if (!NATIVE.matcher(name).matches()) {
                        out.putNextEntry(new ZipEntry(name));
                        out.write(
                                outdated && name.endsWith(".class")
                                        ? upgraded(contents(in, entry))
                                        : contents(in, entry));
                    }
                }
            }
        }
    }

    static byte[] contents(ZipFile jar, ZipEntry entry) throws IOException {
        try (InputStream in = jar.getInputStream(entry)) {
            return in.readAllBytes();
        }
    }

    /** picocli is built for Java 5, and the AOT cache takes no class without stack maps. The code stays the same. */
    private static byte[] upgraded(byte[] classFile) {
        ClassFile files = ClassFile.of(ClassFile.StackMapsOption.GENERATE_STACK_MAPS);
        var model = files.parse(classFile);
        if (model.majorVersion() >= ClassFile.JAVA_7_VERSION) {
            return classFile;
        }
        ClassTransform newVersion = (builder, element) -> builder.with(
                element instanceof ClassFileVersion ? ClassFileVersion.of(ClassFile.JAVA_7_VERSION, 0) : element);
        return files.transformClass(
                model, newVersion.andThen(ClassTransform.transformingMethodBodies(CodeTransform.ACCEPT_ALL)));
    }
}
