package io.jbtrfs.cli.output;

import java.io.File;
import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.Instruction;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.DirectMethodHandleDesc;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds, in the product's class files, the methods that some objects may come to run. It errs towards too many: a call
 * leads to that method in every fitting class of which an object is made, and no branch is ruled out.
 */
final class CallGraph {
    /** A method by the internal name of its class, and its own name with its descriptor. */
    record Method(String owner, String signature) {
        String className() {
            return owner.replaceFirst(".*/", "").replaceFirst("\\$.*", "");
        }
    }

    private record Call(Method target, boolean isVirtual) {}

    private final Map<String, List<String>> supertypes = new HashMap<>();
    private final Map<String, List<Method>> instanceMethods = new HashMap<>();
    private final Map<Method, List<Instruction>> code = new HashMap<>();
    private final Map<Method, List<Call>> calls = new HashMap<>();
    private final Set<String> calledSignatures = new HashSet<>();

    CallGraph() throws IOException {
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (entry.endsWith("/classes")) {
                read(Path.of(entry));
            } else if (entry.endsWith(".jar") && !entry.endsWith("-tests.jar")) {
                try (FileSystem jar = FileSystems.newFileSystem(Path.of(entry))) {
                    read(jar.getPath("/"));
                }
            }
        }
    }

    Map<Method, List<Instruction>> code() {
        return code;
    }

    Set<Method> reachableFrom(List<Class<?>> roots) {
        Search search = new Search();
        roots.forEach(root -> search.create(root.getName().replace('.', '/')));
        // Whoever made these objects may call any of their methods.
        search.created.forEach(
                type -> lineage(type).forEach(above -> methodsOf(above).forEach(search::reach)));
        return search.finish();
    }

    private final class Search {
        private final Set<Method> reached = new HashSet<>();
        private final Deque<Method> pending = new ArrayDeque<>();
        private final Set<String> created = new HashSet<>();
        private final Set<Method> called = new HashSet<>();
        private final Map<Method, List<Method>> implementations = new HashMap<>();

        Set<Method> finish() {
            while (!pending.isEmpty()) {
                calls.get(pending.remove()).forEach(this::follow);
            }
            return reached;
        }

        void reach(Method method) {
            if (code.containsKey(method) && reached.add(method)) {
                pending.add(method);
            }
        }

        private void follow(Call call) {
            Method target = call.target();
            if (!call.isVirtual()) {
                reach(new Method(target.owner(), "<clinit>()V"));
                lineage(target.owner()).stream()
                        .map(type -> new Method(type, target.signature()))
                        .filter(code::containsKey)
                        .findFirst()
                        .ifPresent(this::reach);
                if (target.signature().startsWith("<init>")) {
                    create(target.owner());
                }
            } else if (called.add(declared(target.owner(), target.signature()))) {
                implementations
                        .getOrDefault(declared(target.owner(), target.signature()), List.of())
                        .forEach(this::reach);
            }
        }

        void create(String type) {
            if (!created.add(type)) {
                return;
            }
            List<String> lineage = lineage(type);
            for (Method method :
                    lineage.stream().flatMap(above -> methodsOf(above).stream()).toList()) {
                for (String seenAs : lineage) {
                    Method call = declared(seenAs, method.signature());
                    implementations
                            .computeIfAbsent(call, _ -> new ArrayList<>())
                            .add(method);
                    // What we never call ourselves is there for a library to call.
                    if (called.contains(call) || !calledSignatures.contains(method.signature())) {
                        reach(method);
                    }
                }
            }
        }
    }

    /** The types of libraries all count as one. */
    private Method declared(String type, String signature) {
        return new Method(supertypes.containsKey(type) ? type : "", signature);
    }

    private List<Method> methodsOf(String type) {
        return instanceMethods.getOrDefault(type, List.of());
    }

    private List<String> lineage(String type) {
        List<String> all = new ArrayList<>(List.of(type));
        supertypes.getOrDefault(type, List.of()).forEach(above -> all.addAll(lineage(above)));
        return all;
    }

    private void read(Path root) throws IOException {
        Path ours = root.resolve("io/jbtrfs");
        if (Files.isDirectory(ours)) {
            try (Stream<Path> files = Files.walk(ours)) {
                for (Path file :
                        files.filter(one -> one.toString().endsWith(".class")).toList()) {
                    add(ClassFile.of().parse(file));
                }
            }
        }
    }

    private void add(ClassModel type) {
        String name = type.thisClass().asInternalName();
        supertypes.put(
                name,
                Stream.concat(type.superclass().stream(), type.interfaces().stream())
                        .map(above -> above.asInternalName())
                        .toList());
        for (MethodModel model : type.methods()) {
            Method method = new Method(
                    name, model.methodName().stringValue() + model.methodType().stringValue());
            List<Instruction> body = model.code().stream()
                    .flatMap(one -> one.elementStream())
                    .filter(Instruction.class::isInstance)
                    .map(Instruction.class::cast)
                    .toList();
            code.put(method, body);
            calls.put(method, body.stream().flatMap(CallGraph::callsOf).toList());
            calls.get(method).forEach(call -> calledSignatures.add(call.target().signature()));
            if ((model.flags().flagsMask() & ClassFile.ACC_STATIC) == 0) {
                instanceMethods.computeIfAbsent(name, _ -> new ArrayList<>()).add(method);
            }
        }
    }

    private static Stream<Call> callsOf(Instruction instruction) {
        return switch (instruction) {
            case InvokeInstruction call ->
                Stream.of(new Call(
                        new Method(
                                call.owner().asInternalName(),
                                call.name().stringValue() + call.type().stringValue()),
                        call.opcode() == Opcode.INVOKEVIRTUAL || call.opcode() == Opcode.INVOKEINTERFACE));
            case FieldInstruction field ->
                Stream.of(new Call(new Method(field.owner().asInternalName(), "<clinit>()V"), false));
            case InvokeDynamicInstruction lambda ->
                lambda.bootstrapArgs().stream()
                        .filter(DirectMethodHandleDesc.class::isInstance)
                        .map(DirectMethodHandleDesc.class::cast)
                        .map(handle -> new Call(
                                new Method(
                                        internalName(handle.owner()), handle.methodName() + handle.lookupDescriptor()),
                                handle.kind().name().endsWith("VIRTUAL")));
            default -> Stream.of();
        };
    }

    private static String internalName(ClassDesc type) {
        return type.descriptorString().replaceAll("^L|;$", "");
    }
}
