using System.Net;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>The <c>link</c> section. It prints as its address alone, never with the password.</summary>
internal sealed record LinkSettings
{
    public string Host { get; init; } = "127.0.0.1";

    public int Port { get; init; } = 1883;

    public bool EmbeddedBroker { get; init; } = true;

    public string? Username { get; init; }

    public string? Password { get; init; }

    public static LinkSettings Read(Field? section)
    {
        var settings = new LinkSettings();
        if (section is null)
            return settings;
        settings = new()
        {
            Host = section.Optional("host")?.Text(253) ?? settings.Host,
            Port = section.Optional("port")?.Integer(1, 65535) ?? settings.Port,
            EmbeddedBroker = section.Optional("embeddedBroker")?.Flag() ?? settings.EmbeddedBroker,
            Username = section.Optional("username")?.Text(),
            Password = section.Optional("password")?.Text(),
        };
        if (settings.Password is not null && settings.Username is null)
            throw section["password"].Error("needs a username as well.");
        return settings.EmbeddedBroker && !IsLoopback(settings.Host)
            ? throw section["host"].Error(
                "is not a loopback address, and the embedded broker listens only there. Set embeddedBroker to false to use the broker at that address.")
            : settings;
    }

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    public LinkSettings At(string? host, int? port) => this with { Host = host ?? Host, Port = port ?? Port };

    public override string ToString() => $"{Host}:{Port}";
}
