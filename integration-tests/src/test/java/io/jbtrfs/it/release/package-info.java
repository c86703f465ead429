/** Holds today's build to what each release stored, said and offered. The records are in integration-tests/releases. */
package io.jbtrfs.it.release;
