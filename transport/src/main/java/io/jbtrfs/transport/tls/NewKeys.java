package io.jbtrfs.transport.tls;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.spec.ECGenParameterSpec;
import java.time.Instant;
import java.util.Date;
import java.util.Locale;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.Certificate;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;

/** Makes a key pair and its self-signed certificate. It is apart from {@link KeyFile}, so that using a key does not load
 * Bouncy Castle. */
final class NewKeys {
    private static final Instant NO_EXPIRY = Instant.parse("9999-12-31T23:59:59Z");

    private NewKeys() {}

    static KeyPair pair() throws IOException {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot make a key: " + e.getMessage(), e);
        }
    }

    /** Bouncy Castle only encodes it, and the JDK signs. */
    static byte[] certificate(KeyPair pair) throws IOException {
        X500Name name = new X500Name("CN=jbtrfs");
        AlgorithmIdentifier algorithm = new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA256);
        V3TBSCertificateGenerator fields = new V3TBSCertificateGenerator();
        fields.setSerialNumber(new ASN1Integer(1));
        fields.setSignature(algorithm);
        fields.setIssuer(name);
        fields.setStartDate(new Time(Date.from(Instant.EPOCH), Locale.ENGLISH));
        fields.setEndDate(new Time(Date.from(NO_EXPIRY), Locale.ENGLISH));
        fields.setSubject(name);
        fields.setSubjectPublicKeyInfo(
                SubjectPublicKeyInfo.getInstance(pair.getPublic().getEncoded()));
        TBSCertificate signed = fields.generateTBSCertificate();
        try {
            Signature signer = Signature.getInstance("SHA256withECDSA");
            signer.initSign(pair.getPrivate());
            signer.update(signed.getEncoded(ASN1Encoding.DER));
            return new Certificate(signed, algorithm, new DERBitString(signer.sign())).getEncoded(ASN1Encoding.DER);
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot make a certificate: " + e.getMessage(), e);
        }
    }
}
