package io.jbtrfs.it.simulation;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.facet.SelfCheckFacet;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;

/** Passes every call of an endpoint, and of its facets, through one handler. */
final class Calls {
    interface Handler {
        Object handle(Call call) throws IOException;
    }

    /** A call that has not been made yet. */
    static final class Call {
        private final Object target;
        private final Method method;
        private final Object[] arguments;

        private Call(Object target, Method method, Object[] arguments) {
            this.target = target;
            this.method = method;
            this.arguments = arguments;
        }

        String name() {
            return method.getName();
        }

        Object firstArgument() {
            return arguments[0];
        }

        /** Whether it would reach the disk or the network. */
        boolean doesWork() {
            return method.getExceptionTypes().length > 0 && !name().equals("close");
        }

        Object proceed() throws IOException {
            try {
                return method.invoke(target, arguments);
            } catch (InvocationTargetException e) {
                switch (e.getCause()) {
                    case IOException failure -> throw failure;
                    case Error error -> throw error;
                    default -> throw (RuntimeException) e.getCause();
                }
            } catch (IllegalAccessException e) {
                throw new LinkageError(method.toString(), e);
            }
        }
    }

    private Calls() {}

    static Endpoint through(Handler handler, Endpoint endpoint) {
        return proxy(Endpoint.class, endpoint, call -> switch (call.name()) {
            case "snapshots" -> endpoint.snapshots().map(facet -> proxy(SnapshotFacet.class, facet, handler));
            case "selfCheck" -> endpoint.selfCheck().map(facet -> proxy(SelfCheckFacet.class, facet, handler));
            default -> handler.handle(call);
        });
    }

    static <T> T proxy(Class<T> type, T target, Handler handler) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(),
                new Class<?>[] {type},
                (_, method, arguments) -> handler.handle(new Call(target, method, arguments))));
    }
}
