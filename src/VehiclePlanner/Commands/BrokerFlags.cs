using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>How <c>send</c> and <c>watch</c> are told where the vehicle is.</summary>
internal sealed class BrokerFlags
{
    private readonly Func<ParseResult, Field?> config;
    private readonly Func<ParseResult, Field?> host;
    private readonly Func<ParseResult, Field?> port;
    private readonly Func<ParseResult, Field?> vehicle;

    public BrokerFlags(Verb verb)
    {
        config = verb.Flag("--config", "FILE", "Take the broker and the vehicle from this configuration.");
        host = verb.Flag("--host", "HOST", "The broker. Default 127.0.0.1.");
        port = verb.Flag("--port", "N", "The broker's port. Default 1883.");
        vehicle = verb.Flag("--vehicle", "ID", "The vehicle. Default: the only one on the broker.");
        IsJson = verb.JsonSwitch();

        // The commands under `send` take these flags too.
        foreach (Option option in verb.Options)
            option.Recursive = true;
    }

    public Func<ParseResult, bool> IsJson { get; }

    public async Task<GroundClient> ConnectAsync(ParseResult parsed, Terminal terminal)
    {
        VehicleConfig? file = config(parsed) is { } path ? VehicleConfig.Load(path.Text(), terminal.Warn) : null;
        LinkSettings configured = file?.Link ?? new LinkSettings();
        LinkSettings link = configured.At(host(parsed)?.Host(), port(parsed)?.Integer(1, ushort.MaxValue));
        string? vehicleId = vehicle(parsed) is { } id ? Topic.ReadVehicleId(id) : file?.VehicleId;
        vehicleId ??= await GroundClient.FindVehicleAsync(link, terminal.Stop);
        return await GroundClient.ConnectAsync(link, vehicleId, terminal.Stop);
    }
}
