package io.jbtrfs.maintenance.device;

import io.jbtrfs.model.HostPath;
import java.io.IOException;

/** Hears of the steps that take long. */
public interface DeviceListener {
    void waiting(String operation);

    void discarding(HostPath device, long bytes) throws IOException;
}
