using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>
/// The <c>link.tls</c> section, and both ends of the handshake. Each file is read when it is first wanted.
/// </summary>
internal sealed class Tls
{
    public const int MaxHostNameLength = 253;

    private readonly Lazy<X509Certificate2Collection>? roots;
    private readonly Lazy<X509Certificate2>? ownCertificate;
    private readonly Lazy<SslStreamCertificateContext>? identity;
    private readonly string? serverName;
    private readonly string trustedCa = "a CA that this computer trusts; set link.tls.caFile";
    private readonly bool isOwnBroker;

    /// <param name="section">Of the configuration.</param>
    /// <param name="configPath">Where relative paths start.</param>
    /// <param name="isOwnBroker">
    /// Whether the broker is the embedded one, whose certificate this section then names.
    /// </param>
    public Tls(Field section, string configPath, bool isOwnBroker)
    {
        string? caPath = PathOf(section, "caFile", configPath);
        string? certificatePath = PathOf(section, "certificateFile", configPath);
        string? keyPath = PathOf(section, "keyFile", configPath);
        this.isOwnBroker = isOwnBroker;
        serverName = section.Optional("serverName")?.Text(MaxHostNameLength);
        RequiresClientCertificate = section.Optional("requireClientCertificate")?.Flag() ?? false;

        if (certificatePath is null && isOwnBroker)
            throw section.Error("needs a 'certificateFile' for the embedded broker to show.");
        if (certificatePath is null && keyPath is not null)
            throw section.Error("has a key but no 'certificateFile'.");
        if (RequiresClientCertificate && (caPath is null || !isOwnBroker))
        {
            throw section["requireClientCertificate"]
                .Error("is for the embedded broker, and needs a 'caFile' to check the certificates by.");
        }

        if (caPath is not null)
        {
            roots = new Lazy<X509Certificate2Collection>(() => Certificates.Load(caPath));
            trustedCa = $"the CA in {caPath}";
        }

        if (certificatePath is not null)
        {
            ownCertificate = new Lazy<X509Certificate2>(() => Certificates.Load(certificatePath)[0]);
            identity = new Lazy<SslStreamCertificateContext>(() => LoadIdentity(certificatePath, keyPath));
        }
    }

    public bool RequiresClientCertificate { get; }

    /// <summary>Null unless this computer's own certificate is out of date.</summary>
    public string? OwnFault
    {
        get
        {
            if (ownCertificate is null)
                return null;
            string? fault = Certificates.FaultOfDates(ownCertificate.Value);
            return fault is null ? null : $"this computer's certificate {fault}";
        }
    }

    private bool ClientShowsCertificate => identity is not null && (!isOwnBroker || RequiresClientCertificate);

    /// <summary>The file that a key of a section names; null if the key is absent.</summary>
    public static string? PathOf(Field section, string key, string configPath) =>
        section.Optional(key) is { } file ? InputFile.Beside(configPath, file.Text()) : null;

    /// <summary>
    /// Reads the files now, so that a bad one is a mistake in the configuration and not a failure of the link.
    /// </summary>
    public void Load(bool forBroker)
    {
        _ = roots?.Value;
        _ = ownCertificate?.Value;
        if (forBroker || ClientShowsCertificate)
            _ = identity?.Value;
    }

    public async Task SecureClientAsync(SslStream stream, string host, CancellationToken cancel)
    {
        string? fault = null;
        bool Validate(object sender, X509Certificate? shown, X509Chain? chain, SslPolicyErrors errors)
        {
            fault = FaultOfServer(shown, chain, errors, host);
            return fault is null;
        }

        if (ClientShowsCertificate && OwnFault is { } ownFault)
            throw new IOException(ownFault);
        try
        {
            var options = new SslClientAuthenticationOptions
            {
                TargetHost = serverName ?? host,
                ClientCertificateContext = ClientShowsCertificate ? identity?.Value : null,
                CertificateChainPolicy = Certificates.Trusting(roots?.Value),
                RemoteCertificateValidationCallback = Validate,
                AllowTlsResume = false,
            };
            await stream.AuthenticateAsClientAsync(options, cancel);
        }
        catch (Exception error) when (error is AuthenticationException or IOException)
        {
            if (fault is not null)
                throw new IOException($"its certificate {fault}");
            string cause = error.GetBaseException().Message.TrimEnd('.');
            throw new IOException($"the TLS handshake failed ({cause}); check that this port speaks TLS");
        }
    }

    /// <returns>
    /// Why the client must be turned away, or null. The handshake succeeds either way, so that it can be told why.
    /// </returns>
    public async Task<string?> SecureServerAsync(SslStream stream, CancellationToken cancel)
    {
        string? fault = RequiresClientCertificate ? "a client certificate is required" : null;
        var options = new SslServerAuthenticationOptions
        {
            ServerCertificateContext = identity?.Value,
            ClientCertificateRequired = RequiresClientCertificate,
            CertificateChainPolicy = Certificates.Trusting(roots?.Value),
            RemoteCertificateValidationCallback = (_, shown, chain, errors) =>
            {
                if (shown is not null)
                    fault = FaultOfClient(chain, errors);
                return shown is null || chain is not null;
            },
            AllowTlsResume = false,
        };
        await stream.AuthenticateAsServerAsync(options, cancel);
        return fault;
    }

    /// <summary>With no key file named, the key is a systemd credential, or else in the certificate's file.</summary>
    private static SslStreamCertificateContext LoadIdentity(string certificatePath, string? keyPath) =>
        Certificates.LoadIdentity(certificatePath, keyPath ?? Secret.CredentialPath("link.key") ?? certificatePath);

    private static string? FaultOfClient(X509Chain? chain, SslPolicyErrors errors)
    {
        if (errors == SslPolicyErrors.None)
            return null;
        return $"the client certificate {Certificates.FaultOf(chain, "the broker's CA")}";
    }

    private string? FaultOfServer(X509Certificate? shown, X509Chain? chain, SslPolicyErrors errors, string host)
    {
        // A program on the vehicle reaches its broker by loopback, which the certificate need not name.
        if (isOwnBroker && ownCertificate is not null && shown is not null)
        {
            bool isOwnCertificate = shown.GetRawCertData().AsSpan().SequenceEqual(ownCertificate.Value.RawData);
            if (isOwnCertificate)
                return Certificates.FaultOfDates(ownCertificate.Value);
        }

        return errors switch
        {
            SslPolicyErrors.None => null,
            SslPolicyErrors.RemoteCertificateNameMismatch =>
                $"is not made out to {serverName ?? host}; set link.tls.serverName",
            _ => Certificates.FaultOf(chain, trustedCa),
        };
    }
}
