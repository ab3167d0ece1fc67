using System.Buffers;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using MQTTnet.Server;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Link;

/// <summary>
/// Who may connect to the embedded broker, and what a station may publish. config/mosquitto has the same rules.
/// </summary>
internal sealed class AccessRules(LinkSettings settings, string vehicleId, Func<double> clock, Action<string> warn)
{
    /// <summary>The reason given to a client that has the very id of one of the daemon's connections.</summary>
    public const string TwinRefusal =
        $"that client id is the daemon's, so another daemon probably has this vehicleId; {TwinDetector.Remedy}";

    private const string QuotaKey = "quota";

    /// <summary>Anyone but the daemon is a station.</summary>
    public void Admit(ValidatingConnectionEventArgs client, string? certificateFault)
    {
        if (string.IsNullOrEmpty(client.ClientId))
            AssignClientId(client);
        client.SessionItems[QuotaKey] = new Quota();

        string daemonId = VehicleLink.ClientIdOf(vehicleId);
        if (certificateFault is not null)
            Refuse(client, MqttConnectReasonCode.NotAuthorized, certificateFault);
        else if (!HasLogin(client))
            Refuse(client, MqttConnectReasonCode.BadUserNameOrPassword, "the user name or password is wrong");
        else if (client.ClientId == daemonId || client.ClientId == VehicleLink.BulkClientIdOf(vehicleId))
            Refuse(client, MqttConnectReasonCode.ClientIdentifierNotValid, TwinRefusal);
        else if (client.ClientId.StartsWith(daemonId, StringComparison.Ordinal))
            Refuse(client, MqttConnectReasonCode.ClientIdentifierNotValid, "that client id is the daemon's");
        else
            client.ReasonCode = MqttConnectReasonCode.Success;
    }

    /// <summary>Drops what a station may not publish. A last will passes through here too.</summary>
    public void CheckPublish(InterceptingPublishEventArgs publishing)
    {
        // Only the daemon has no quota.
        if (publishing.SessionItems[QuotaKey] is not Quota quota)
            return;

        string topic = publishing.ApplicationMessage.Topic;
        if (topic != Topic.Command.Of(vehicleId) && topic != Topic.Heartbeat.Of(vehicleId))
        {
            Drop(publishing, MqttPubAckReasonCode.NotAuthorized);
            warn(
                $"The broker refused a message on {UserText.Quote(topic)}: "
                    + "a station may publish only this vehicle's commands and heartbeats."
            );
        }
        else if (!quota.Allows(publishing.ApplicationMessage.Payload, clock()))
        {
            Drop(publishing, MqttPubAckReasonCode.QuotaExceeded);
        }
    }

    /// <summary>
    /// mosquitto_pub and mosquitto_sub send no client id, as MQTT 3.1.1 allows, but the library assigns one only under
    /// MQTT 5.
    /// </summary>
    private static void AssignClientId(ValidatingConnectionEventArgs client)
    {
        string id = $"anonymous-{Guid.NewGuid():N}";
        PacketOf(client).ClientId = id;
        client.AssignedClientIdentifier = id;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_connectPacket")]
    private static extern ref MqttConnectPacket PacketOf(ValidatingConnectionEventArgs client);

    private static void Drop(InterceptingPublishEventArgs publishing, MqttPubAckReasonCode code)
    {
        publishing.ProcessPublish = false;
        publishing.Response.ReasonCode = code;
    }

    private void Refuse(ValidatingConnectionEventArgs client, MqttConnectReasonCode code, string reason)
    {
        client.ReasonCode = code;
        client.ReasonString = reason;
        warn($"The broker refused {client.RemoteEndPoint}: {reason}.");
    }

    private bool HasLogin(ValidatingConnectionEventArgs client)
    {
        if (settings.Login is not { } login)
            return true;

        // Hashes are compared, and both checks always run, so that the time taken tells nothing, not even the length.
        byte[] givenHash = SHA256.HashData(client.RawPassword ?? []);
        byte[] expectedHash = SHA256.HashData(Encoding.UTF8.GetBytes(login.Password.Reveal()));
        bool isPasswordRight = CryptographicOperations.FixedTimeEquals(givenHash, expectedHash);
        bool isUsernameRight = client.UserName == login.Username;
        return isPasswordRight & isUsernameRight;
    }

    /// <summary>
    /// Keeps one station from overflowing the queue to the daemon, where it would push out a stop. Messages are
    /// dropped, not slowed, or the station's own stop would wait behind them.
    /// </summary>
    private sealed class Quota
    {
        private readonly RateLimit messages = new(perSecond: 500, burst: 1500);
        private readonly RateLimit bytes = new(perSecond: 2 << 20, burst: 2 * LinkLimits.PacketBytes);
        private readonly RateLimit stops = new(perSecond: 200, burst: 200);

        public bool Allows(ReadOnlySequence<byte> payload, double now)
        {
            if (messages.Allows(now) && bytes.Allows(now, payload.Length))
                return true;
            return CommandGate.MayBeStop(payload.FirstSpan) && stops.Allows(now);
        }
    }
}
