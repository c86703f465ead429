/** Keys, and the TLS link that client and server share. */
@NullMarked
package io.jbtrfs.transport.tls;

import org.jspecify.annotations.NullMarked;
