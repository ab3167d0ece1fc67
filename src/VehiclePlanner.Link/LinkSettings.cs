using System.Net;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>The <c>link</c> section. It prints as its address alone.</summary>
internal sealed record LinkSettings
{
    private const int PlainPort = 1883;
    private const int TlsPort = 8883;

    public string Host { get; init; } = "127.0.0.1";

    public int Port { get; init; } = PlainPort;

    public bool EmbeddedBroker { get; init; } = true;

    /// <summary>What a client logs in with, and so what the embedded broker asks for.</summary>
    public Credentials? Login { get; init; }

    public Tls? Tls { get; init; }

    public string HostToDial => Dialable(Host);

    public IPAddress AddressToListenOn =>
        IPAddress.TryParse(Host, out IPAddress? address) ? address : IPAddress.Loopback;

    /// <summary>What does not stop a start, but wants a warning.</summary>
    public string[] Weaknesses
    {
        get
        {
            List<string> warnings = [];
            if (Login is not null && Tls is null && !IsLoopback(Host))
                warnings.Add($"The link at {this} has no TLS, so others can read its password. Set link.tls.");
            if (Tls?.OwnFault is { } fault)
                warnings.Add($"The link will fail: {fault}.");
            return [.. warnings];
        }
    }

    public static LinkSettings Read(Field? section, string configPath)
    {
        var defaults = new LinkSettings();
        if (section is null)
            return defaults;

        bool isEmbedded = section.Optional("embeddedBroker")?.Flag() ?? defaults.EmbeddedBroker;
        Field? tlsSection = section.Optional("tls");
        Tls? tls = tlsSection is null ? null : new Tls(tlsSection, configPath, isEmbedded);
        int defaultPort = tls is null ? PlainPort : TlsPort;
        var settings = new LinkSettings
        {
            Host = section.Optional("host")?.Host() ?? defaults.Host,
            Port = section.Optional("port")?.Integer(1, IPEndPoint.MaxPort) ?? defaultPort,
            EmbeddedBroker = isEmbedded,
            Login = ReadLogin(section, configPath),
            Tls = tls,
        };
        if (isEmbedded && !IsLoopback(settings.Host))
            settings.CheckBrokerBeyondLoopback(section["host"]);
        return settings;
    }

    /// <summary>What listens on every address is reached by loopback.</summary>
    public static string Dialable(string host) => host is "0.0.0.0" or "::" ? "127.0.0.1" : host;

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    /// <summary>
    /// Reads the password and the certificates now, so that a bad file is a mistake in the configuration.
    /// </summary>
    public void LoadSecrets(bool forDaemon)
    {
        _ = Login?.Password.Reveal();
        Tls?.Load(forBroker: forDaemon && EmbeddedBroker);
    }

    public LinkSettings At(string? host, int? port) => this with { Host = host ?? Host, Port = port ?? Port };

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";

    private static Credentials? ReadLogin(Field section, string configPath)
    {
        Field? username = section.Optional("username");
        Secret? password = Secret.Read(section, "link", "password", configPath);
        if (username is not null)
            return new Credentials(username.Text(), password ?? MissingPassword(username));
        if (password is not null)
            throw section.Error("has a password, and needs a 'username' as well.");
        return null;
    }

    /// <summary>Fails only when it is wanted, since a program that never connects needs no password.</summary>
    private static Secret MissingPassword(Field username)
    {
        const string complaint =
            "needs a password: set link.passwordFile or VEHICLE_PLANNER_Link__Password, "
            + "or give systemd the credential link.password. "
            + "From a shell, CREDENTIALS_DIRECTORY=/etc/credstore finds that.";
        return new Secret(() => throw username.Error(complaint));
    }

    private void CheckBrokerBeyondLoopback(Field host)
    {
        const string alternative = "For an outside broker, set embeddedBroker to false.";
        if (!IPAddress.TryParse(Host, out _))
            throw host.Error($"must be an IP address of this computer, or 0.0.0.0. {alternative}");

        bool hasCredentials = Login is not null || Tls is { RequiresClientCertificate: true };
        if (!hasCredentials)
        {
            throw host.Error(
                "is beyond loopback, where the embedded broker listens only with credentials: "
                    + $"set link.username and link.passwordFile, or link.tls.requireClientCertificate. {alternative}"
            );
        }
    }
}
