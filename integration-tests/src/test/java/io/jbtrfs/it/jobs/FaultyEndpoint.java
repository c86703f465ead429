package io.jbtrfs.it.jobs;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.NoSpaceException;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;

/** Opens real endpoints whose link or disk fails in a chosen way, for one night. */
final class FaultyEndpoint {
    enum Fault {
        NONE,
        AWAY,
        /** No stream fits, but listing and deleting work. */
        FULL,
        /** The link drops in the middle of a stream. */
        CUT,
        /** The link drops once the replica is published, before the sender hears of it. */
        CUT_AFTER_PUBLISHING,
        /** The link drops after the first deletion. */
        CUT_WHILE_PRUNING
    }

    private final Fault fault;
    private boolean down;

    FaultyEndpoint(Fault fault) {
        this.fault = fault;
        this.down = fault == Fault.AWAY;
    }

    Endpoint open(Location location, ConnectOptions options) throws IOException {
        if (down) {
            throw new UnreachableException("no route", null);
        }
        Endpoint real = EndpointFactory.open(location, options);
        return (Endpoint) Proxy.newProxyInstance(
                Endpoint.class.getClassLoader(),
                new Class<?>[] {Endpoint.class},
                (_, method, arguments) -> call(real, method, arguments));
    }

    private Object call(Endpoint real, Method method, Object[] arguments) throws Throwable {
        String name = method.getName();
        if (down && method.getExceptionTypes().length > 0 && !name.equals("close")) {
            throw new UnreachableException("no route", null);
        }
        if (name.equals("receive") && (fault == Fault.FULL || fault == Fault.CUT)) {
            arguments[1] = failingAtItsEnd((StreamChunks) arguments[1]);
        }
        try {
            Object result = method.invoke(real, arguments);
            if (name.equals("receive")
                    ? fault == Fault.CUT_AFTER_PUBLISHING
                    : name.equals("delete") && fault == Fault.CUT_WHILE_PRUNING) {
                throw cut();
            }
            return result;
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }

    /** All but the last piece arrives, so that a checkpoint can leave a partial transfer. */
    private StreamChunks failingAtItsEnd(StreamChunks stream) {
        return () -> {
            StreamChunks.Chunk chunk = stream.next();
            if (chunk == null || chunk.token() == null) {
                throw fault == Fault.FULL ? new NoSpaceException("No space left on device") : cut();
            }
            return chunk;
        };
    }

    private LinkLostException cut() {
        down = true;
        return new LinkLostException("the link dropped", null);
    }
}
