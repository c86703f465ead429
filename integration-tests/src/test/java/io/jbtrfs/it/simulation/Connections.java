package io.jbtrfs.it.simulation;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.EndpointOpener;
import java.io.IOException;
import java.nio.file.Files;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Opens the world's endpoints for one run or one status. It brings about the troubles that lie between the product and
 * the disks, and notes what the calls came to.
 */
final class Connections implements EndpointOpener {
    /** Ends a run as SIGKILL would: nothing in the product is meant to catch it. */
    static final class Killed extends Error {
        private static final long serialVersionUID = 1;
    }

    private final World world;
    private final Model model;
    private final Machine machine;
    private final Interruption interruption;
    private final Set<Endpoint> open = new HashSet<>();
    private final Set<Destination> failedTransfers = EnumSet.noneOf(Destination.class);
    private final Set<Destination> deletedAfterFailure = EnumSet.noneOf(Destination.class);
    private int matchingCalls;
    private boolean interrupted;
    private boolean begun;
    private boolean readArchive;
    private byte[] stateWhenKilled;

    /** The interruption may be null. */
    Connections(World world, Model model, Machine machine, Interruption interruption) {
        this.world = world;
        this.model = model;
        this.machine = machine;
        this.interruption = interruption;
    }

    @Override
    public Endpoint open(Location location, ConnectOptions options) throws IOException {
        Destination where = Stream.of(Destination.values())
                .filter(one -> world.locationOf(one).equals(location.toString()))
                .findFirst()
                .orElse(null);
        requireLink(where);
        Endpoint endpoint = world.open(location, options);
        synchronized (this) {
            open.add(endpoint);
        }
        return Calls.through(call -> handle(endpoint, where, call), endpoint);
    }

    synchronized boolean killed() {
        return interrupted && interruption.kills();
    }

    synchronized boolean wasCut(Destination destination) {
        return interrupted && !interruption.kills() && interruption.where() == destination;
    }

    /** Whether a target has answered throughout, and is the disk that it is meant to be. */
    boolean reaches(Destination destination) {
        Store store = model.storeAt(destination);
        return destination != model.down && !wasCut(destination) && store != null && store != Store.MOUNT_POINT;
    }

    /** Whether the run got as far as taking a snapshot or sending one. */
    synchronized boolean begun() {
        return begun;
    }

    synchronized boolean readArchive() {
        return readArchive;
    }

    synchronized boolean transferFailed(Destination destination) {
        return failedTransfers.contains(destination);
    }

    synchronized boolean deletedAfterFailure(Destination destination) {
        return deletedAfterFailure.contains(destination);
    }

    synchronized boolean allClosed() {
        return open.isEmpty();
    }

    /** Undoes what the run did while the kill unwound its stack, and closes what a dead process would have closed. */
    synchronized void finishKill() throws IOException {
        for (Endpoint endpoint : open) {
            endpoint.close();
        }
        open.clear();
        if (stateWhenKilled == null) {
            Files.deleteIfExists(machine.stateFile);
        } else {
            Files.write(machine.stateFile, stateWhenKilled);
        }
    }

    private Object handle(Endpoint endpoint, Destination where, Calls.Call call) throws IOException {
        if (!call.doesWork()) {
            if (call.name().equals("close")) {
                synchronized (this) {
                    open.remove(endpoint);
                }
            }
            return call.proceed();
        }
        try {
            boolean due = before(where, call.name());
            Object result = call.proceed();
            after(call.name(), due);
            return result;
        } catch (IOException e) {
            if (call.name().equals("receive") && !isKnownToBeUnreadable(where, call, e)) {
                synchronized (this) {
                    failedTransfers.add(where);
                }
            }
            throw e;
        }
    }

    /** Trying such a snapshot again is no new failure, or it could never age out. */
    private synchronized boolean isKnownToBeUnreadable(Destination where, Calls.Call receive, IOException failure) {
        return Causes.isDamage(failure)
                && !machine.unreadTransfers.add(where + " " + ((ReceiveRequest) receive.firstArgument()).name());
    }

    /** True if the interruption is to follow this call. */
    private synchronized boolean before(Destination where, String call) throws IOException {
        requireLink(where);
        boolean due = interruption != null
                && interruption.where() == where
                && interruption.call().equals(call)
                && ++matchingCalls == interruption.ordinal();
        if (due && !interruption.afterwards()) {
            interrupt();
        }
        begun |= call.equals("takeSnapshot") || call.equals("receive");
        if (call.equals("receive") && where == model.refusing) {
            throw new IOException("Operation not permitted");
        }
        if (call.equals("delete") && failedTransfers.contains(where)) {
            deletedAfterFailure.add(where);
        }
        return due;
    }

    private synchronized void after(String call, boolean due) throws IOException {
        readArchive |= call.equals("verify");
        if (due) {
            interrupt();
        }
    }

    private void interrupt() throws IOException {
        interrupted = true;
        if (!interruption.kills()) {
            throw new LinkLostException("the link dropped", null);
        }
        stateWhenKilled = Files.exists(machine.stateFile) ? Files.readAllBytes(machine.stateFile) : null;
        throw new Killed();
    }

    private synchronized void requireLink(Destination where) throws UnreachableException {
        if (killed()) {
            throw new Killed();
        }
        if (where != null && (where == model.down || wasCut(where))) {
            throw new UnreachableException("no route", null);
        }
    }
}
