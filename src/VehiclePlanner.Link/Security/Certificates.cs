using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>Loads PEM files, and says in plain words what is wrong with a certificate.</summary>
internal static class Certificates
{
    public static X509Certificate2Collection Load(string path)
    {
        X509Certificate2Collection found = [];
        try
        {
            found.ImportFromPem(InputFile.ReadText(path));
        }
        catch (CryptographicException)
        {
            found.Clear();
        }

        return found.Count > 0
            ? found
            : throw new InputException($"{path}: there is no certificate in it; expected PEM, with BEGIN CERTIFICATE.");
    }

    /// <summary>The first certificate of a file with its key. The others there are intermediates.</summary>
    public static SslStreamCertificateContext LoadIdentity(string path, string keyPath)
    {
        X509Certificate2Collection chain = Load(path);
        try
        {
            var own = X509Certificate2.CreateFromPem(chain[0].ExportCertificatePem(), InputFile.ReadText(keyPath));
            return SslStreamCertificateContext.Create(own, [.. chain.Skip(1)], offline: true);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException($"{keyPath}: this is not the key of {path}; expected PEM, with no passphrase.");
        }
    }

    /// <summary>A vehicle may be far from any network, so nothing is fetched and revocation is not checked.</summary>
    /// <param name="roots">Null for those that the system trusts.</param>
    public static X509ChainPolicy Trusting(X509Certificate2Collection? roots)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = roots is null ? X509ChainTrustMode.System : X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(roots ?? []);
        return policy;
    }

    /// <summary>The end of a sentence about the certificate; null if it is in date.</summary>
    public static string? FaultOfDates(X509Certificate2 certificate) =>
        certificate.NotAfter < DateTime.Now
            ? $"expired on {certificate.NotAfter:yyyy-MM-dd}; renew it, or set the clock"
        : certificate.NotBefore > DateTime.Now
            ? $"is not valid until {certificate.NotBefore:yyyy-MM-dd HH:mm}; set the clock"
        : null;

    /// <summary>The same, for a chain that failed.</summary>
    public static string FaultOf(X509Chain? chain, string trustedCa)
    {
        const X509ChainStatusFlags foreign =
            X509ChainStatusFlags.UntrustedRoot
            | X509ChainStatusFlags.PartialChain
            | X509ChainStatusFlags.NotSignatureValid;
        X509ChainStatusFlags flags = chain?.ChainStatus.Aggregate(X509ChainStatusFlags.NoError, (all, one) =>
            all | one.Status
        ) ?? foreign;
        if ((flags & foreign) != 0 || chain is null)
            return $"is not signed by {trustedCa}";
        return FaultOfDates(chain.ChainElements[0].Certificate)
            ?? chain
                .ChainElements.Select(link => FaultOfDates(link.Certificate))
                .OfType<string>()
                .Select(fault => $"has a CA that {fault}")
                .FirstOrDefault()
            ?? (
                flags == X509ChainStatusFlags.NotValidForUsage
                    ? "is not issued for this use; see its extended key usage"
                    : $"is refused ({flags})"
            );
    }
}
