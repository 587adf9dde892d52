package dev.satsuma.redis.internal.server;

import io.lettuce.core.SslOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.cache.CacheException;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Whom to trust in place of the JVM's default, and the certificate to show if asked for one. */
public record Tls(
    @Nullable Path trustStore,
    Secret trustStorePassword,
    @Nullable Path keyStore,
    Secret keyStorePassword) {

  SslOptions options() {
    SslOptions.Builder options = SslOptions.builder().jdkSslProvider();
    if (trustStore != null) {
      try {
        var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(readTrustStore(trustStore));
        options.trustManager(trust);
      } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
        throw new CacheException("Cannot read shared.trustStore " + trustStore + ": " + e, e);
      }
    }
    if (keyStore != null) {
      try {
        char[] password = keyStorePassword.text().toCharArray();
        var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(KeyStore.getInstance(keyStore.toFile(), password), password);
        options.keyManager(keys);
      } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
        throw new CacheException("Cannot read shared.keyStore " + keyStore + ": " + e, e);
      }
    }
    return options.build();
  }

  private KeyStore readTrustStore(Path file) throws IOException, GeneralSecurityException {
    if (!file.toString().matches("(?i).*\\.(pem|crt|cer)")) {
      return KeyStore.getInstance(
          file.toFile(),
          trustStorePassword.isSet() ? trustStorePassword.text().toCharArray() : null);
    }
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    try (InputStream in = Files.newInputStream(file)) {
      for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry("trusted" + store.size(), each);
      }
    }
    return store;
  }
}
