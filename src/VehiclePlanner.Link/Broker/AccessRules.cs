using System.Buffers;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using MQTTnet.Server;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>Who may connect to the embedded broker, and what a station may publish. config/mosquitto has the same rules.</summary>
internal sealed class AccessRules(LinkSettings settings, string vehicleId, Func<double> clock, Action<string> warn)
{
    private const string QuotaKey = "quota";

    /// <summary>Anyone but the daemon is a station.</summary>
    public void Admit(ValidatingConnectionEventArgs client, string? certificateFault)
    {
        // mosquitto_pub and mosquitto_sub send no client id, as MQTT 3.1.1 allows, but the library assigns one only under MQTT 5.
        if (string.IsNullOrEmpty(client.ClientId))
            client.AssignedClientIdentifier = PacketOf(client).ClientId = $"anonymous-{Guid.NewGuid():N}";
        client.SessionItems[QuotaKey] = new Quota();

        (client.ReasonCode, client.ReasonString) =
            certificateFault is not null ? (MqttConnectReasonCode.NotAuthorized, certificateFault)
            : !HasLogin(client) ? (MqttConnectReasonCode.BadUserNameOrPassword, "the user name or password is wrong")
            : client.ClientId.StartsWith(VehicleLink.ClientIdOf(vehicleId), StringComparison.Ordinal)
                ? (MqttConnectReasonCode.ClientIdentifierNotValid, "that client id is the daemon's")
            : (MqttConnectReasonCode.Success, null);
        if (client.ReasonString is not null)
            warn($"The broker refused {client.RemoteEndPoint}: {client.ReasonString}.");
    }

    /// <summary>A last will passes through here too.</summary>
    public void Screen(InterceptingPublishEventArgs publishing)
    {
        if (publishing.SessionItems[QuotaKey] is not Quota quota)
            return;
        string topic = publishing.ApplicationMessage.Topic;
        if (topic != Topic.Command.Of(vehicleId) && topic != Topic.Heartbeat.Of(vehicleId))
        {
            (publishing.ProcessPublish, publishing.Response.ReasonCode) = (false, MqttPubAckReasonCode.NotAuthorized);
            warn(
                $"The broker refused a message on {UserText.Quote(topic)}: a station may publish only this vehicle's commands and heartbeats."
            );
        }
        else if (!quota.Allows(publishing.ApplicationMessage.Payload, clock()))
        {
            (publishing.ProcessPublish, publishing.Response.ReasonCode) = (false, MqttPubAckReasonCode.QuotaExceeded);
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_connectPacket")]
    private static extern ref MqttConnectPacket PacketOf(ValidatingConnectionEventArgs client);

    /// <summary>Hashes are compared, so that the time taken tells nothing, not even the length.</summary>
    private bool HasLogin(ValidatingConnectionEventArgs client) =>
        settings.Login is not var (username, password)
        || (
            CryptographicOperations.FixedTimeEquals(
                SHA256.HashData(client.RawPassword ?? []),
                SHA256.HashData(Encoding.UTF8.GetBytes(password.Reveal()))
            )
            & client.UserName == username
        );

    /// <summary>
    /// Keeps one station from overflowing the queue to the daemon, where it would push out a stop. Messages are dropped, not slowed,
    /// or the station's own stop would wait behind them.
    /// </summary>
    private sealed class Quota
    {
        private readonly RateLimit messages = new(perSecond: 500, burst: 1500);
        private readonly RateLimit bytes = new(2 << 20, 2 * LinkLimits.PacketBytes);
        private readonly RateLimit stops = new(200, 200);

        public bool Allows(ReadOnlySequence<byte> payload, double now) =>
            (messages.Allows(now) && bytes.Allows(now, payload.Length))
            || (CommandGate.MayBeStop(payload.FirstSpan) && stops.Allows(now));
    }
}
