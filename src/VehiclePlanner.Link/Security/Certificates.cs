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

        if (found.Count == 0)
            throw new InputException($"{path}: there is no certificate in it; expected PEM, with BEGIN CERTIFICATE.");
        return found;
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
    public static string? FaultOfDates(X509Certificate2 certificate)
    {
        if (certificate.NotAfter < DateTime.Now)
            return $"expired on {certificate.NotAfter:yyyy-MM-dd}; renew it, or set the clock";
        if (certificate.NotBefore > DateTime.Now)
            return $"is not valid until {certificate.NotBefore:yyyy-MM-dd HH:mm}; set the clock";
        return null;
    }

    /// <summary>The same, for a chain that failed.</summary>
    public static string FaultOf(X509Chain? chain, string trustedCa)
    {
        const X509ChainStatusFlags untrusted =
            X509ChainStatusFlags.UntrustedRoot
            | X509ChainStatusFlags.PartialChain
            | X509ChainStatusFlags.NotSignatureValid;
        X509ChainStatusFlags flags = X509ChainStatusFlags.NoError;
        foreach (X509ChainStatus status in chain?.ChainStatus ?? [])
            flags |= status.Status;
        if (chain is null || (flags & untrusted) != 0)
            return $"is not signed by {trustedCa}";

        // The chain starts with the certificate itself, and goes on to its CAs.
        for (int index = 0; index < chain.ChainElements.Count; index++)
        {
            if (FaultOfDates(chain.ChainElements[index].Certificate) is { } fault)
                return index == 0 ? fault : $"has a CA that {fault}";
        }

        return flags == X509ChainStatusFlags.NotValidForUsage
            ? "is not issued for this use; see its extended key usage"
            : $"is refused ({flags})";
    }
}
