package io.jbtrfs.maintenance.device;

import io.jbtrfs.model.HostPath;
import java.io.IOException;

/** Is told of the steps in a change of devices that take long. */
public interface DeviceListener {
    void waiting(String operation);

    void discarding(HostPath device, long bytes) throws IOException;
}
