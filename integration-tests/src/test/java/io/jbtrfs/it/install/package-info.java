/** The packages and the help, as a new user meets them. */
package io.jbtrfs.it.install;
