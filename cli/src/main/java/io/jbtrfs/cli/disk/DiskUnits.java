package io.jbtrfs.cli.disk;

import java.math.BigDecimal;
import java.math.RoundingMode;
import picocli.CommandLine.Option;

/** Formats sizes as stock's options ask. Where two conflict, the last wins. */
public class DiskUnits {
    private static final int FITTING = -1;
    private static final int RAW = 0;

    private boolean decimal;
    private int power = FITTING;

    @Option(names = "--raw", description = "Show sizes in bytes, without a unit.")
    public void raw(boolean given) {
        choose(given, RAW);
    }

    @Option(
            names = "--human-readable",
            description = "Show each size in the unit that fits, in powers of 1024. This is the default.")
    void humanReadable(boolean given) {
        choose(given, FITTING);
        iec(given);
    }

    @Option(names = "--iec", description = "Use powers of 1024: KiB, MiB, GiB, TiB.")
    void iec(boolean given) {
        decimal &= !given;
    }

    @Option(names = "--si", description = "Use powers of 1000: kB, MB, GB, TB.")
    void si(boolean given) {
        decimal |= given;
    }

    @Option(names = "--kbytes", description = "Show sizes in KiB, or kB with --si.")
    void kilo(boolean given) {
        choose(given, 1);
    }

    @Option(names = "--mbytes", description = "Show sizes in MiB, or MB with --si.")
    void mega(boolean given) {
        choose(given, 2);
    }

    @Option(names = "--gbytes", description = "Show sizes in GiB, or GB with --si.")
    void giga(boolean given) {
        choose(given, 3);
    }

    @Option(names = "--tbytes", description = "Show sizes in TiB, or TB with --si.")
    void tera(boolean given) {
        choose(given, 4);
    }

    private void choose(boolean given, int chosen) {
        power = given ? chosen : power;
    }

    public String size(long bytes) {
        return format(bytes, power, decimal);
    }

    public String rate(long bytesPerSecond) {
        // Stock heeds only --raw here, not even --si.
        return format(bytesPerSecond, power == RAW ? RAW : FITTING, false) + "/s";
    }

    private static String format(long bytes, int wanted, boolean decimal) {
        if (wanted == RAW) {
            return Long.toUnsignedString(bytes);
        }
        long base = decimal ? 1000 : 1024;
        long dividend = bytes;
        long divisor = wanted == FITTING ? 1 : Math.powExact(base, wanted);
        int unit = Math.max(wanted, 0);
        for (long left = bytes;
                wanted == FITTING && Long.compareUnsigned(left, base) >= 0;
                left = Long.divideUnsigned(left, base)) {
            dividend = left;
            divisor = base;
            unit++;
        }
        // Stock's last digit comes from single precision, and scripts compare the text.
        float value = Float.parseFloat(Long.toUnsignedString(dividend)) / (float) divisor;
        String prefix = unit == 0 ? "" : decimal ? "kMGTPE".substring(unit - 1, unit) : "KMGTPE".charAt(unit - 1) + "i";
        return new BigDecimal(value).setScale(2, RoundingMode.HALF_EVEN).toPlainString() + prefix + "B";
    }

    /** Adds the letters that some commands take as well. */
    public static final class WithLetters extends DiskUnits {
        @Option(names = "-b", description = "The same as --raw.")
        void b(boolean given) {
            raw(given);
        }

        @Option(names = "-H", description = "The same as --human-readable --si.")
        void h(boolean given) {
            humanReadable(given);
            si(given);
        }

        @Option(names = "-k", description = "The same as --kbytes.")
        void k(boolean given) {
            kilo(given);
        }

        @Option(names = "-m", description = "The same as --mbytes.")
        void m(boolean given) {
            mega(given);
        }

        @Option(names = "-g", description = "The same as --gbytes.")
        void g(boolean given) {
            giga(given);
        }

        @Option(names = "-t", description = "The same as --tbytes.")
        void t(boolean given) {
            tera(given);
        }
    }
}
