package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.facet.CompletedScrub;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.transport.protocol.Connection;
import io.jbtrfs.transport.protocol.DiskWire;
import io.jbtrfs.transport.wire.Wire;
import io.jbtrfs.transport.wire.Wire.Message;
import io.jbtrfs.transport.wire.Wire.Message.BodyCase;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Has a server check and measure its disk. */
record RemoteDisk(ServerLink server) implements DiskFacet {
    @Override
    public Optional<DiskHealth> health() throws IOException {
        Wire.Health health = server.call(
                        Message.newBuilder().setAskHealth(Wire.Empty.getDefaultInstance()), BodyCase.HEALTH)
                .getHealth();
        return health.getUnknown() ? Optional.empty() : Optional.of(DiskWire.fromWire(health));
    }

    @Override
    public CompletedScrub scrub(BooleanSupplier giveUp) throws IOException {
        Connection used = server.connection();
        used.send(Message.newBuilder().setScrub(Wire.Empty.getDefaultInstance()).build());
        Message reply = used.takeMessage();
        while (reply.hasScrubbing()) {
            if (giveUp.getAsBoolean()) {
                used.close();
                throw CompletedScrub.givenUp();
            }
            reply = used.takeMessage();
        }
        return DiskWire.fromWire(server.expect(used, reply, BodyCase.SCRUBBED).getScrubbed());
    }

    @Override
    public Map<Long, Long> exclusiveSizes() throws IOException {
        return server.call(Message.newBuilder().setAskSizes(Wire.Empty.getDefaultInstance()), BodyCase.SIZES)
                .getSizes()
                .getBytesByIdMap();
    }
}
