package io.jbtrfs.endpoint.location;

import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Digests;
import io.jbtrfs.settings.BadSettingException;
import java.security.PublicKey;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The SHA-256 of a public key in its X.509 form. It is written as "SHA256:" and 43 characters of base64. */
public record Fingerprint(Bytes digest) {
    private static final Pattern FORM = Pattern.compile("(?i:sha256:)?([A-Za-z0-9+/]{43})=?");

    public static Fingerprint parse(String text) throws BadSettingException {
        Matcher form = FORM.matcher(text.strip());
        if (!form.matches()) {
            throw new BadSettingException("'" + ByteText.printable(text)
                    + "' is not a fingerprint: it is 'SHA256:' and 43 characters, as 'jbtrfs keygen' prints it");
        }
        return new Fingerprint(Bytes.copyOf(Base64.getDecoder().decode(form.group(1))));
    }

    public static Fingerprint of(PublicKey key) {
        return new Fingerprint(Bytes.copyOf(Digests.sha256().digest(key.getEncoded())));
    }

    @Override
    public String toString() {
        return "SHA256:" + Base64.getEncoder().withoutPadding().encodeToString(digest.toArray());
    }
}
