using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>The <c>link.tls</c> section, and both ends of the handshake. Each file is read when it is first wanted.</summary>
internal sealed class Tls
{
    private readonly Lazy<X509Certificate2Collection>? roots;
    private readonly Lazy<X509Certificate2>? own;
    private readonly Lazy<SslStreamCertificateContext>? identity;
    private readonly string? serverName;
    private readonly string trustedCa = "a CA that this computer trusts; set link.tls.caFile";
    private readonly bool isOwnBroker;

    /// <param name="section">Of the configuration.</param>
    /// <param name="configPath">Where relative paths start.</param>
    /// <param name="isOwnBroker">Whether the broker is the embedded one, whose certificate this section then names.</param>
    public Tls(Field section, string configPath, bool isOwnBroker)
    {
        string? PathOf(string key) =>
            section.Optional(key) is { } file ? InputFile.Beside(configPath, file.Text()) : null;

        (string? ca, string? certificate, string? key) = (
            PathOf("caFile"),
            PathOf("certificateFile"),
            PathOf("keyFile")
        );
        (this.isOwnBroker, serverName) = (isOwnBroker, section.Optional("serverName")?.Text(253));
        RequiresClientCertificate = section.Optional("requireClientCertificate")?.Flag() ?? false;
        if (certificate is null && (isOwnBroker || key is not null))
            throw section.Error(
                isOwnBroker
                    ? "needs a 'certificateFile' for the embedded broker to show."
                    : "has a key but no 'certificateFile'."
            );
        if (RequiresClientCertificate && (ca is null || !isOwnBroker))
            throw section["requireClientCertificate"]
                .Error("is for the embedded broker, and needs a 'caFile' to check the certificates by.");
        if (ca is not null)
            (roots, trustedCa) = (new(() => Certificates.Load(ca)), $"the CA in {ca}");
        if (certificate is null)
            return;
        own = new(() => Certificates.Load(certificate)[0]);
        identity = new(() =>
            Certificates.LoadIdentity(certificate, key ?? Secret.CredentialPath("link.key") ?? certificate)
        );
    }

    public bool RequiresClientCertificate { get; }

    /// <summary>Null unless this computer's own certificate is out of date.</summary>
    public string? OwnFault =>
        own is not null && Certificates.FaultOfDates(own.Value) is { } fault
            ? $"this computer's certificate {fault}"
            : null;

    private bool ClientShowsCertificate => identity is not null && (!isOwnBroker || RequiresClientCertificate);

    /// <summary>Reads the files now, so that a bad one is a mistake in the configuration and not a failure of the link.</summary>
    public void Load(bool forBroker) =>
        _ = (roots?.Value, own?.Value, forBroker || ClientShowsCertificate ? identity?.Value : null);

    public async Task SecureClientAsync(SslStream stream, string host, CancellationToken cancel)
    {
        string? fault = null;
        bool IsTrusted(object sender, X509Certificate? shown, X509Chain? chain, SslPolicyErrors errors)
        {
            // A program on the vehicle reaches its broker by loopback, which the certificate need not name.
            fault =
                isOwnBroker
                && own is not null
                && shown?.GetRawCertData().AsSpan().SequenceEqual(own.Value.RawData) == true
                    ? Certificates.FaultOfDates(own.Value)
                : errors == SslPolicyErrors.None ? null
                : errors == SslPolicyErrors.RemoteCertificateNameMismatch
                    ? $"is not made out to {serverName ?? host}; set link.tls.serverName"
                : Certificates.FaultOf(chain, trustedCa);
            return fault is null;
        }

        if (ClientShowsCertificate && OwnFault is { } ownFault)
            throw new IOException(ownFault);
        try
        {
            await stream.AuthenticateAsClientAsync(
                new()
                {
                    TargetHost = serverName ?? host,
                    ClientCertificateContext = ClientShowsCertificate ? identity?.Value : null,
                    CertificateChainPolicy = Certificates.Trusting(roots?.Value),
                    RemoteCertificateValidationCallback = IsTrusted,
                    AllowTlsResume = false,
                },
                cancel
            );
        }
        catch (Exception error) when (error is AuthenticationException or IOException)
        {
            throw new IOException(
                fault is not null
                    ? $"its certificate {fault}"
                    : $"the TLS handshake failed ({error.GetBaseException().Message.TrimEnd('.')}); check that this port speaks TLS"
            );
        }
    }

    /// <returns>Why the client must be turned away, or null. The handshake succeeds either way, so that it can be told why.</returns>
    public async Task<string?> SecureServerAsync(SslStream stream, CancellationToken cancel)
    {
        string? fault = RequiresClientCertificate ? "a client certificate is required" : null;
        await stream.AuthenticateAsServerAsync(
            new()
            {
                ServerCertificateContext = identity?.Value,
                ClientCertificateRequired = RequiresClientCertificate,
                CertificateChainPolicy = Certificates.Trusting(roots?.Value),
                RemoteCertificateValidationCallback = (_, shown, chain, errors) =>
                {
                    if (shown is not null)
                        fault =
                            errors == SslPolicyErrors.None
                                ? null
                                : $"the client certificate {Certificates.FaultOf(chain, "the broker's CA")}";
                    return shown is null || chain is not null;
                },
                AllowTlsResume = false,
            },
            cancel
        );
        return fault;
    }
}
