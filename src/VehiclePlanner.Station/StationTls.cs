using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Station;

/// <summary>
/// The <c>station.tls</c> section. Each file is read when it is first wanted, so that a vehicle can share the
/// configuration without holding the key.
/// </summary>
internal sealed class StationTls
{
    private readonly Lazy<SslStreamCertificateContext> identity;
    private readonly Lazy<X509Certificate2Collection> roots;
    private readonly string? serverName;

    public StationTls(Field section, string configPath)
    {
        string? caPath = Tls.PathOf(section, "caFile", configPath);
        string? keyPath = Tls.PathOf(section, "keyFile", configPath) ?? Secret.CredentialPath("station.key");
        string certificatePath = Tls.PathOf(section, "certificateFile", configPath)
            ?? throw section.Error("needs a 'certificateFile' for the station to show.");
        serverName = section.Optional("serverName")?.Text(Tls.MaxHostNameLength);
        RequiresClientCertificate = section.Optional("requireClientCertificate")?.Flag() ?? false;
        if (RequiresClientCertificate && caPath is null)
            throw section["requireClientCertificate"].Error("needs a 'caFile' to check the certificates by.");

        roots = new Lazy<X509Certificate2Collection>(() => caPath is null ? [] : Certificates.Load(caPath));
        identity = new Lazy<SslStreamCertificateContext>(() =>
            Certificates.LoadIdentity(certificatePath, keyPath ?? certificatePath)
        );
    }

    public bool RequiresClientCertificate { get; }

    public X509Certificate2 Certificate => identity.Value.TargetCertificate;

    /// <summary>Reads the files now, so that a bad one is a mistake in the configuration.</summary>
    public void Load()
    {
        _ = roots.Value;
        _ = identity.Value;
    }

    /// <summary>Whether a host name is the station's, by its certificate or by <c>serverName</c>.</summary>
    public bool Names(string host)
    {
        if (host.Equals(serverName, StringComparison.OrdinalIgnoreCase))
            return true;
        bool isWellFormed = Uri.CheckHostName(host) == UriHostNameType.Dns || IPAddress.TryParse(host, out _);
        return isWellFormed && Certificate.MatchesHostname(host);
    }

    public void Secure(ListenOptions port)
    {
        // HTTP/2 would put everything on one connection, where a map holds up the state.
        port.Protocols = HttpProtocols.Http1;
        port.UseHttps(new TlsHandshakeCallbackOptions { OnConnection = _ => ValueTask.FromResult(ServerOptions()) });
    }

    /// <summary>For the station to call itself by an address that its certificate need not name.</summary>
    public SslClientAuthenticationOptions OwnClientOptions() =>
        new()
        {
            CertificateChainPolicy = Certificates.Trusting(roots.Value),
            RemoteCertificateValidationCallback = (_, shown, _, _) =>
                shown is not null && shown.GetRawCertData().AsSpan().SequenceEqual(Certificate.RawData),
        };

    private SslServerAuthenticationOptions ServerOptions() =>
        new()
        {
            ServerCertificateContext = identity.Value,
            ClientCertificateRequired = RequiresClientCertificate,
            CertificateChainPolicy = Certificates.Trusting(roots.Value),
            AllowTlsResume = false,
        };
}
