package io.jbtrfs.settings;

import io.jbtrfs.model.ByteText;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses and formats sizes and rates. Every unit is a power of 1024. */
public final class ByteSizes {
    private static final String UNITS = "KMGTPE";
    private static final Pattern FORM = Pattern.compile(
            "\\h*(\\d{1,20}(?:\\.\\d{1,20})?)\\h*(?:([KMGTPE])i?)?B?\\h*(?:/\\h*s\\h*)?", Pattern.CASE_INSENSITIVE);

    private ByteSizes() {}

    /** Takes 4096, 10M, 1.5 GiB and 10 mb/s. */
    public static long parse(String text) throws BadSettingException {
        Matcher form = FORM.matcher(text);
        if (form.matches()) {
            String unit = form.group(2);
            int power = unit == null ? 0 : UNITS.indexOf(unit.toUpperCase(Locale.ROOT)) + 1;
            BigDecimal size = new BigDecimal(form.group(1)).multiply(BigDecimal.valueOf(1L << (10 * power)));
            if (size.toBigInteger().bitLength() < Long.SIZE && (size.signum() == 0 || size.longValue() > 0)) {
                return size.longValue();
            }
        }
        throw new BadSettingException(
                "'" + ByteText.printable(text) + "' is not a size: write a number and K, M, G or T, such as 10M");
    }

    /** "512 B", "1.5 GiB". */
    public static String format(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        double value = bytes / 1024.0;
        int unit = 0;
        for (; value >= 1023.95; unit++) {
            value /= 1024;
        }
        return String.format(Locale.ROOT, "%.1f %ciB", value, UNITS.charAt(unit));
    }
}
