package io.jbtrfs.it.release;

import io.jbtrfs.stream.StreamReader;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.net.JarURLConnection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The signatures of the package io.jbtrfs.stream, and of every class of ours that they lead to. */
final class PublicApi {
    private static final Pattern OUR_CLASS = Pattern.compile("io\\.jbtrfs\\.\\w+\\.[A-Z][\\w$]*");
    private static final int BINDING = Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC;

    private final Set<String> seen = new HashSet<>();
    private final SortedSet<String> signatures = new TreeSet<>();

    private PublicApi() {}

    static List<String> signatures() throws IOException {
        PublicApi api = new PublicApi();
        JarURLConnection home = (JarURLConnection)
                StreamReader.class.getResource("StreamReader.class").openConnection();
        home.getJarFile().stream()
                .map(entry -> entry.getName().replace('/', '.'))
                .filter(name -> name.matches("io\\.jbtrfs\\.stream\\.\\w+\\.class"))
                .forEach(name -> api.addClass(name.replaceFirst("\\.class$", "")));
        return List.copyOf(api.signatures);
    }

    private void addClass(String name) {
        Class<?> type = load(name);
        if (!seen.add(name) || !Modifier.isPublic(type.getModifiers())) {
            return;
        }
        add(type, type.isInterface() ? "interface" : type.isEnum() ? "enum" : type.isRecord() ? "record" : "class");
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .filter(above -> above != Object.class)
                .forEach(above -> add(type, "is a " + above.getTypeName()));
        if (type.isRecord()) {
            add(
                    type,
                    "components "
                            + Stream.of(type.getRecordComponents())
                                    .map(part -> part.getName())
                                    .toList());
        }
        Stream.of(type.getDeclaredClasses()).forEach(inner -> addClass(inner.getName()));
        for (Field field : type.getDeclaredFields()) {
            addMember(field, field.getGenericType().getTypeName() + " " + field.getName());
        }
        for (Executable constructor : type.getDeclaredConstructors()) {
            addMember(constructor, "new" + parameters(constructor));
        }
        for (Method method : type.getDeclaredMethods()) {
            addMember(
                    method, method.getGenericReturnType().getTypeName() + " " + method.getName() + parameters(method));
        }
    }

    private void addMember(Member member, String signature) {
        if ((member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0 && !member.isSynthetic()) {
            add(member.getDeclaringClass(), Modifier.toString(member.getModifiers() & BINDING) + " " + signature);
        }
    }

    private void add(Class<?> type, String fact) {
        signatures.add((type.getName() + ": " + fact).replace("java.lang.", ""));
        OUR_CLASS.matcher(fact).results().forEach(other -> addClass(other.group()));
    }

    private static String parameters(Executable code) {
        String thrown = names(code.getGenericExceptionTypes());
        return "(" + names(code.getGenericParameterTypes()) + ")" + (thrown.isEmpty() ? "" : " throws " + thrown);
    }

    private static String names(Type[] types) {
        return Stream.of(types).map(Type::getTypeName).collect(Collectors.joining(", "));
    }

    private static Class<?> load(String name) {
        try {
            return Class.forName(name, false, PublicApi.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            throw new AssertionError(e);
        }
    }
}
