using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace VehiclePlanner.Hil;

/// <summary>The same credentials and rules, on the embedded broker and on Mosquitto as it is shipped.</summary>
public sealed class SecurityTests : IDisposable
{
    private const string Password = "correct hörse";
    private const string VehiclePassword = "battery staple";
    private const string Topics = $"vehicle-planner/v1/{Bench.VehicleId}";

    private Bench bench;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task EachBadCredentialGetsItsOwnMessageAndNoAccess(bool useMosquitto)
    {
        await StartAsync(useMosquitto);
        await MakeCertificateAsync("foreign", "laptop");
        WriteExpired("old");
        (string Cause, (string, string)[] Changes)[] attempts =
        [
            ("refused the user name or password", [("Password", "wrong")]),
            ("is not signed by the CA in", [("Tls__CaFile", "foreign/ca.crt")]),
            ("not made out to elsewhere", [("Tls__ServerName", "elsewhere")]),
            ("this computer's certificate expired on", Identity("old")),
            (
                useMosquitto
                    ? "client certificate that its own CA has signed"
                    : "client certificate is not signed by the broker's CA",
                Identity("foreign/laptop")
            ),
        ];
        foreach ((string cause, (string, string)[] changes) in attempts)
            Assert.Contains(cause, await SendAsync(1, changes, "setPose", "1,1,0"));

        // Another client does not check its own certificate, so the broker must.
        string[] message = ["-q", "1", "-t", $"{Topics}/command", "-m", "{}"];
        Assert.Equal(0, (await MosquittoAsync("mosquitto_pub", "laptop", message)).Code);
        Assert.NotEqual(0, (await MosquittoAsync("mosquitto_pub", "old", message)).Code);
        Assert.NotEqual(0, (await MosquittoAsync("mosquitto_pub", null, message)).Code);
        Assert.Contains(
            "\"pose\":null",
            (await MosquittoAsync("mosquitto_sub", "laptop", "-t", $"{Topics}/state", "-C", "1")).Out
        );

        await SendAsync(0, [], "setPose", "1,1,0");
        string published = await ReadEveryTopicAsync();
        Assert.Equal(0, await bench.Daemon.StopAsync());
        string recorded = string.Concat(
            Directory.GetFiles(bench.Scratch.PathOf("state/recordings")).Select(File.ReadAllText)
        );
        Assert.All([published, bench.Daemon.Error, recorded], text =>
            Assert.Equal(
                (true, false),
                (
                    text.Contains(Bench.VehicleId) || text.Contains("mapId"),
                    text.Contains("correct h") || text.Contains(VehiclePassword)
                )
            )
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AStationMayPublishOnlyCommandsAndHeartbeats(bool useMosquitto)
    {
        await StartAsync(useMosquitto);
        foreach (
            string topic in (string[])["path", "state", "threats", "connection", "command", "heartbeat", "../elsewhere"]
        )
        {
            (_, _, string error) = await MosquittoAsync(
                "mosquitto_pub",
                "laptop",
                "-V",
                "5",
                "-q",
                "1",
                "-r",
                "-t",
                $"{Topics}/{topic}",
                "-m",
                "forged"
            );
            Assert.True(
                error.Contains("Not authorized") == topic is not ("command" or "heartbeat"),
                $"{topic}: {error}"
            );
        }

        string kept = await ReadEveryTopicAsync();
        Assert.Equal(
            [$"{Topics}/command forged", $"{Topics}/heartbeat forged"],
            kept.Split('\n').Where(line => line.EndsWith(" forged", StringComparison.Ordinal)).Order()
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ABrokerWhoseCertificateHasExpiredIsNotTrusted(bool useMosquitto)
    {
        await StartAsync(useMosquitto, brokerIsExpired: true);
        Assert.Contains("its certificate expired on", await SendAsync(1, [], "pause"));
    }

    [Fact]
    public async Task TheEmbeddedBrokerOutlastsOversizePacketsAndAFloodAndKeepsTheDaemonsIdForIt()
    {
        bench = new(useMosquitto: false);
        Observer station = await bench.StartAsync();
        await station.GoAsync(await station.PlanAsync(12, 3), 0);
        Task<(int Code, string Out, string Error)> PublishAsync(params string[] more) =>
            Child.RunAsync(
                "mosquitto_pub",
                ["-h", "127.0.0.1", "-p", $"{bench.BrokerPort}", "-t", $"{Topics}/command", .. more]
            );

        Assert.NotEqual(0, (await PublishAsync("-i", $"vehicle-planner-{Bench.VehicleId}", "-m", "{}")).Code);
        await PublishAsync("-f", bench.Scratch.Write("huge", new byte[3 << 20]));
        await bench.Daemon.LoggedAsync("larger than the limit of 2 MB");

        // The flood has a connection of its own, so its sender may end before the daemon has heard any of it.
        int mark = station.Mark;
        Assert.Equal(0, (await PublishAsync("-m", "junk", "--repeat", "20000")).Code);
        await station.AwaitSinceAsync(mark, "state", state => state.Problems().Contains("commandFlood"));
        await station.OrderAsync("pause");
        await station.AwaitSinceAsync(mark, "state", state => state["hold"]?.Word("code") == "paused");
        Assert.InRange(bench.Daemon.Error.Split('\n').Length, 1, 60);
    }

    public void Dispose() => bench?.Dispose();

    private static (string, string)[] Identity(string name) =>
        [("Tls__CertificateFile", $"{name}.crt"), ("Tls__KeyFile", $"{name}.key")];

    private static JsonObject Tls(string name) =>
        new()
        {
            ["caFile"] = "ca.crt",
            ["certificateFile"] = $"{name}.crt",
            ["keyFile"] = $"{name}.key",
        };

    /// <summary>The daemon's password is a systemd credential, and the station's is in a file.</summary>
    private async Task StartAsync(bool useMosquitto, bool brokerIsExpired = false)
    {
        bench = new(useMosquitto);
        foreach (string name in (string[])["broker", "laptop", "vehicle"])
            await MakeCertificateAsync(".", name);
        if (brokerIsExpired)
            WriteExpired("broker");
        bench.Scratch.Write("credentials/link.password", $"{(useMosquitto ? VehiclePassword : Password)}\n");
        bench.Scratch.Write("password.txt", $"\uFEFF{Password}\r\n \r\n");
        bench.Scratch.Write(
            "laptop.json",
            new JsonObject
            {
                ["vehicleId"] = Bench.VehicleId,
                ["link"] = new JsonObject
                {
                    ["port"] = bench.BrokerPort,
                    ["embeddedBroker"] = false,
                    ["username"] = "station",
                    ["passwordFile"] = "password.txt",
                    ["tls"] = Tls("laptop"),
                },
            }.ToJsonString()
        );

        bench.Config["recording"] = new JsonObject();
        JsonNode link = bench.Config["link"];
        link["username"] = useMosquitto ? Bench.VehicleId : "station";
        link["tls"] = Tls(useMosquitto ? "vehicle" : "broker");
        if (useMosquitto)
            await StartMosquittoAsync();
        else
            link["tls"]["requireClientCertificate"] = true;
        bench.StartDaemon(("CREDENTIALS_DIRECTORY", bench.Scratch.PathOf("credentials")));
        await Eventually.GetAsync(
            () =>
                bench.Daemon.Error.Contains(brokerIsExpired ? "certificate expired on" : "Connected")
                && bench.Daemon.Error.Contains("idle"),
            () => bench.Daemon.Error
        );
    }

    private async Task StartMosquittoAsync()
    {
        string passwords = bench.Scratch.Write("vehicle-planner.passwords", "");
        Assert.Equal(0, (await Child.RunAsync("mosquitto_passwd", "-b", passwords, "station", Password)).Code);
        Assert.Equal(
            0,
            (await Child.RunAsync("mosquitto_passwd", "-b", passwords, Bench.VehicleId, VehiclePassword)).Code
        );
        File.Copy(
            Repository.PathOf("config/mosquitto/vehicle-planner.acl"),
            bench.Scratch.PathOf("vehicle-planner.acl")
        );
        string shipped = await File.ReadAllTextAsync(
            Repository.PathOf("config/mosquitto/vehicle-planner.conf"),
            Repository.Cancel
        );
        bench.Own(
            Child.Mosquitto(
                bench.Scratch.Write(
                    "mosquitto.conf",
                    $"user {Environment.UserName}\n"
                        + shipped
                            .Replace("listener 8883", $"listener {bench.BrokerPort} 127.0.0.1")
                            .Replace("#require_certificate", "require_certificate")
                            .Replace("/etc/mosquitto/certs", bench.Scratch.Folder)
                            .Replace("/etc/mosquitto", bench.Scratch.Folder)
                )
            )
        );
    }

    private async Task MakeCertificateAsync(string folder, string name)
    {
        (int code, _, string error) = await Child.RunAsync(
            Repository.PathOf("config/make-certificates.sh"),
            bench.Scratch.PathOf(folder),
            name,
            "127.0.0.1"
        );
        Assert.True(code == 0, error);
    }

    private void WriteExpired(string name)
    {
        using var ca = X509Certificate2.CreateFromPemFile(
            bench.Scratch.PathOf("ca.crt"),
            bench.Scratch.PathOf("ca.key")
        );
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(System.Net.IPAddress.Loopback);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256)
        {
            CertificateExtensions = { names.Build() },
        };
        using X509Certificate2 expired = request.Create(
            ca.SubjectName,
            X509SignatureGenerator.CreateForECDsa(ca.GetECDsaPrivateKey()),
            DateTime.Now.AddDays(-9),
            DateTime.Now.AddDays(-2),
            [1]
        );
        bench.Scratch.Write($"{name}.crt", expired.ExportCertificatePem());
        bench.Scratch.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
    }

    private async Task<string> SendAsync(
        int expectedCode,
        (string Key, string Value)[] changes,
        params string[] command
    )
    {
        using var send = new Child(
            Child.Binary,
            ["send", .. command, "--config", bench.Scratch.PathOf("laptop.json")],
            [.. changes.Select(change => ($"VEHICLE_PLANNER_Link__{change.Key}", change.Value))]
        );
        Assert.True(await send.ExitAsync() == expectedCode, send.Out + send.Error);
        return send.Error;
    }

    /// <summary>All that the broker has retained, and then a few states, which show that it has ended.</summary>
    private async Task<string> ReadEveryTopicAsync()
    {
        const int states = 3;
        using var subscriber = new Child("mosquitto_sub", [.. ClientFlags("laptop"), "-v", "-t", "#"]);
        await Eventually.GetAsync(
            () => subscriber.Out.Split($"{Topics}/state ").Length > states,
            () => subscriber.Out + subscriber.Error
        );
        return subscriber.Out;
    }

    private Task<(int Code, string Out, string Error)> MosquittoAsync(
        string program,
        string identity,
        params string[] more
    ) => Child.RunAsync(program, [.. ClientFlags(identity), .. more]);

    /// <param name="identity">The name of a certificate and its key; null to show none.</param>
    private string[] ClientFlags(string identity)
    {
        string[] address = ["-h", "127.0.0.1", "-p", $"{bench.BrokerPort}"];
        string[] flags = [.. address, "-u", "station", "-P", Password, "--cafile", bench.Scratch.PathOf("ca.crt")];
        if (identity is null)
            return flags;
        string stem = bench.Scratch.PathOf(identity);
        return [.. flags, "--cert", $"{stem}.crt", "--key", $"{stem}.key"];
    }
}
