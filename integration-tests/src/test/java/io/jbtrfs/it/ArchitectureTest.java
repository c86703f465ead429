package io.jbtrfs.it;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.properties.HasReturnType.Predicates.rawReturnType;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.kernel.admin.QgroupId;
import io.jbtrfs.kernel.admin.QuotaIoctls;
import io.jbtrfs.linux.Fd;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The boundaries between the modules. */
class ArchitectureTest {
    private static final Map<String, Set<String>> MAY_USE = Map.ofEntries(
            Map.entry("model", Set.of()),
            Map.entry("stream", Set.of("model")),
            Map.entry("linux", Set.of("model")),
            Map.entry("settings", Set.of("model", "linux")),
            Map.entry("kernel", Set.of("model", "linux")),
            Map.entry("image", Set.of("model", "linux")),
            Map.entry("send", Set.of("model", "stream")),
            Map.entry("receive", Set.of("model", "stream")),
            Map.entry("maintenance", Set.of("model", "linux", "kernel", "image")),
            Map.entry(
                    "endpoint",
                    Set.of("model", "linux", "settings", "kernel", "image", "send", "receive", "maintenance")),
            Map.entry("transport", Set.of("model", "linux", "settings", "kernel", "image", "receive", "endpoint")),
            Map.entry("archive", Set.of("model", "stream", "linux", "settings", "kernel", "endpoint")),
            Map.entry("replication", Set.of("model", "settings", "endpoint")),
            Map.entry("jobs", Set.of("model", "linux", "settings", "endpoint", "replication")),
            Map.entry(
                    "cli",
                    Set.of(
                            "model",
                            "stream",
                            "linux",
                            "settings",
                            "kernel",
                            "image",
                            "send",
                            "receive",
                            "maintenance",
                            "endpoint",
                            "transport",
                            "archive",
                            "replication",
                            "jobs")));

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.jbtrfs");

    private static String moduleOf(JavaClass type) {
        return type.getPackageName().split("\\.", -1)[2];
    }

    @Test
    void dependenciesPointOneWay() {
        Set<String> modules = PRODUCT.stream().map(ArchitectureTest::moduleOf).collect(Collectors.toSet());
        assertThat(modules)
                .contains("model", "kernel", "send", "receive", "cli")
                .isSubsetOf(MAY_USE.keySet());
        for (String module : modules) {
            String[] forbidden = MAY_USE.keySet().stream()
                    .filter(other ->
                            !other.equals(module) && !MAY_USE.get(module).contains(other))
                    .map(other -> "io.jbtrfs." + other + "..")
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage("io.jbtrfs." + module + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(forbidden)
                    .check(PRODUCT);
        }
    }

    @Test
    void noPackagesFormACycle() {
        slices().matching("io.jbtrfs.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    /** A server serves its own disk, whatever its clients asked the factory for. */
    @Test
    void onlyTheFactoryKnowsTheImplementationsOfEndpoint() {
        classes()
                .that()
                .implement(Endpoint.class)
                .should()
                .onlyHaveDependentClassesThat(belongToAnyOf(EndpointFactory.class)
                        .or(resideInAnyPackage(
                                "io.jbtrfs.endpoint.local",
                                "io.jbtrfs.transport.client",
                                "io.jbtrfs.transport.server",
                                "io.jbtrfs.archive")))
                .check(PRODUCT);
        noClasses()
                .that()
                .resideInAnyPackage("io.jbtrfs.replication..", "io.jbtrfs.jobs..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.jbtrfs.endpoint.local")
                .check(PRODUCT);
        noClasses()
                .that()
                .resideInAPackage("io.jbtrfs.cli..")
                .and()
                .doNotBelongToAnyOf(EndpointFactory.class)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.jbtrfs.archive..", "io.jbtrfs.transport.client")
                .check(PRODUCT);
    }

    /** Whatever is in the kernel's inner packages and can reach a file descriptor counts as a wrapper. */
    @Test
    void theCommandLineUsesNoIoctlWrapper() {
        DescribedPredicate<JavaClass> wrapper = describe(
                "wrap ioctls",
                type -> type.getPackageName().startsWith("io.jbtrfs.kernel.")
                        && type.getTransitiveDependenciesFromSelf().stream()
                                .anyMatch(use -> use.getTargetClass().isEquivalentTo(Fd.class)));
        assertThat(wrapper).accepts(PRODUCT.get(QuotaIoctls.class)).rejects(PRODUCT.get(QgroupId.class));
        noClasses()
                .that()
                .resideInAPackage("io.jbtrfs.cli..")
                .should()
                .dependOnClassesThat(wrapper)
                .orShould()
                .callMethodWhere(target(rawReturnType(wrapper)))
                .check(PRODUCT);
    }

    @Test
    void onlyLinuxMakesForeignCalls() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.jbtrfs.linux..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("java.lang.foreign..")
                .check(PRODUCT);
    }

    @Test
    void onlyTheCommandLinePrintsOrExits() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.jbtrfs.cli..")
                // The protocol runs over the standard output of a server under ssh.
                .and()
                .doNotHaveFullyQualifiedName("io.jbtrfs.transport.server.StdioLink")
                .should(ACCESS_STANDARD_STREAMS)
                .orShould()
                .callMethod(Fd.class, "standardOutput")
                .orShould()
                .callMethod(Fd.class, "standardError")
                .orShould()
                .callMethod(System.class, "exit", int.class)
                .check(PRODUCT);
    }

    @Test
    void theModelDoesNoInputOrOutput() {
        noClasses()
                .that()
                .resideInAPackage("io.jbtrfs.model..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.nio.file..", "java.nio.channels..", "java.net..")
                .check(PRODUCT);
    }
}
