package io.jbtrfs.endpoint.facet;

import java.io.IOException;

/** Verifies what an endpoint stores, with no source to compare it to. */
public interface SelfCheckFacet {
    SelfCheckReport verify() throws IOException;
}
