using System.Net;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>The <c>link</c> section. It prints as its address alone.</summary>
internal sealed record LinkSettings
{
    public string Host { get; init; } = "127.0.0.1";

    public int Port { get; init; } = 1883;

    public bool EmbeddedBroker { get; init; } = true;

    /// <summary>What a client logs in with, and so what the embedded broker asks for.</summary>
    public (string Username, Secret Password)? Login { get; init; }

    public Tls? Tls { get; init; }

    public string HostToDial => Dialable(Host);

    public IPAddress AddressToListenOn =>
        IPAddress.TryParse(Host, out IPAddress? address) ? address : IPAddress.Loopback;

    /// <summary>What does not stop a start, but wants a warning.</summary>
    public string[] Weaknesses =>
        [
            .. (
                (string?[])
                    [
                        Login is not null && Tls is null && !IsLoopback(Host)
                            ? $"The link at {this} has no TLS, so others can read its password. Set link.tls."
                            : null,
                        Tls?.OwnFault is { } fault ? $"The link will fail: {fault}." : null,
                    ]
            ).OfType<string>(),
        ];

    public static LinkSettings Read(Field? section, string configPath)
    {
        var settings = new LinkSettings();
        if (section is null)
            return settings;
        bool isEmbedded = section.Optional("embeddedBroker")?.Flag() ?? settings.EmbeddedBroker;
        Tls? tls = section.Optional("tls") is { } files ? new(files, configPath, isEmbedded) : null;
        settings = new()
        {
            Host = section.Optional("host")?.Host() ?? settings.Host,
            Port = section.Optional("port")?.Integer(1, 65535) ?? (tls is null ? settings.Port : 8883),
            EmbeddedBroker = isEmbedded,
            Login = ReadLogin(section, configPath),
            Tls = tls,
        };
        if (!isEmbedded || IsLoopback(settings.Host))
            return settings;
        if (!IPAddress.TryParse(settings.Host, out _))
            throw section["host"]
                .Error(
                    "must be an IP address of this computer, or 0.0.0.0. For an outside broker, set embeddedBroker to false."
                );
        return settings.Login is not null || tls is { RequiresClientCertificate: true }
            ? settings
            : throw section["host"]
                .Error(
                    "is beyond loopback, where the embedded broker listens only with credentials: set link.username and link.passwordFile, "
                        + "or link.tls.requireClientCertificate. For an outside broker, set embeddedBroker to false."
                );
    }

    /// <summary>What listens on every address is reached by loopback.</summary>
    public static string Dialable(string host) => host is "0.0.0.0" or "::" ? "127.0.0.1" : host;

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    /// <summary>Reads the password and the certificates now, so that a bad file is a mistake in the configuration.</summary>
    public void LoadSecrets(bool forDaemon)
    {
        _ = Login?.Password.Reveal();
        Tls?.Load(forBroker: forDaemon && EmbeddedBroker);
    }

    public LinkSettings At(string? host, int? port) => this with { Host = host ?? Host, Port = port ?? Port };

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";

    private static (string, Secret)? ReadLogin(Field section, string configPath) =>
        (section.Optional("username"), Secret.Read(section, "link", "password", configPath)) switch
        {
            (null, null) => null,
            ({ } username, { } password) => (username.Text(), password),
            (null, _) => throw section.Error("has a password, and needs a 'username' as well."),
            ({ } username, _) => (
                username.Text(),
                new(() =>
                    throw username.Error(
                        "needs a password: set link.passwordFile or VEHICLE_PLANNER_Link__Password, or give systemd the credential link.password. "
                            + "From a shell, CREDENTIALS_DIRECTORY=/etc/credstore finds that."
                    )
                )
            ),
        };
}
