using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Text;

namespace VehiclePlanner.Hil;

/// <summary>What can be shown without systemd running. hil/Guest shows the rest.</summary>
public sealed class SystemdTests
{
    [Theory]
    [InlineData(
        "run",
        "STATUS=Idle. Waiting for lidar (disconnected), gps (disconnected), the broker. No link",
        "STATUS=Idle. All is well."
    )]
    [InlineData("station", "No link to the broker", "Connected to the broker")]
    public async Task AServiceIsReadyWithNothingThereAndSaysWhatItWaitsFor(string command, string waiting, string well)
    {
        using var bench = new Bench();
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(bench.Scratch.PathOf("notify")));
        ConcurrentQueue<string> told = [];
        _ = Task.Run(
            async () =>
            {
                for (byte[] message = new byte[1024]; ; )
                    told.Enqueue(
                        Encoding.UTF8.GetString(message, 0, await systemd.ReceiveAsync(message, Repository.Cancel))
                    );
            },
            Repository.Cancel
        );
        Task AwaitAsync(string text) =>
            Eventually.GetAsync(() => told.Any(line => line.Contains(text)), () => string.Join('\n', told.Distinct()));

        Child service = bench.Own(
            Child.PlannerWithoutRealTime(
                [command, "--config", bench.ConfigPath],
                ("NOTIFY_SOCKET", bench.Scratch.PathOf("notify"))
            )
        );
        foreach (string text in (string[])["READY=1", "WATCHDOG=1", waiting])
            await AwaitAsync(text);
        bench.StartMosquitto();
        bench.StartSimulator();
        await AwaitAsync(well);
        Assert.Equal(0, await service.StopAsync());
        await AwaitAsync("STOPPING=1");
    }

    [Fact]
    public async Task ATakenPortIsAFailureThatARestartMayMend()
    {
        using var bench = new Bench(useMosquitto: false);
        await bench.StartAsync();
        (int code, _, string error) = await Child.RunAsync(Child.Binary, "run", "--config", bench.ConfigPath);
        Assert.Equal((1, true, false), (code, error.Contains("cannot listen"), error.Contains("   at ")));
    }

    [Fact]
    public async Task WithoutPrivilegesTheDaemonWarnsAndRuns()
    {
        using var bench = new Bench(useMosquitto: false);
        string[] unprivileged = Environment.IsPrivilegedProcess
            ? ["setpriv", "--bounding-set=-sys_nice,-ipc_lock"]
            : [];
        Child daemon = bench.Own(
            new Child(
                "prlimit",
                ["--rtprio=0", "--memlock=0", .. unprivileged, Child.Binary, "run", "--config", bench.ConfigPath]
            )
        );
        await (await bench.ObserveAsync()).ModeAsync("idle");
        await Eventually.GetAsync(
            () => daemon.Error.Contains("LimitRTPRIO") && daemon.Error.Contains("LimitMEMLOCK"),
            () => daemon.Error
        );
    }

    [Theory]
    [InlineData("vehicle-planner.service")]
    [InlineData("vehicle-planner-station.service")]
    public async Task AUnitIsCleanAndLittleExposed(string name)
    {
        using var scratch = new Scratch();
        string text = await File.ReadAllTextAsync(Repository.PathOf($"systemd/{name}"), Repository.Cancel);
        string unit = scratch.Write(name, text.Replace("/usr/bin/vehicle-planner", $"\"{Child.Binary}\""));
        Assert.Equal(
            (0, "", ""),
            await Child.RunAsync("systemd-analyze", "verify", "--recursive-errors=no", "--man=no", unit)
        );
        (int code, string output, _) = await Child.RunAsync(
            "systemd-analyze",
            "security",
            "--offline=true",
            "--threshold=25",
            unit
        );
        Assert.True(code == 0, output);
    }

    [Fact]
    public async Task AKillInTheMiddleOfStoringLeavesAWholeSetOfThreats()
    {
        using var bench = new Bench();
        bench.Config["planner"]["nodes"] = 200;
        Observer station = await bench.StartAsync();
        for (int round = 1; round <= 8; round++)
        {
            await station.OrderAsync("setThreats", HundredThreats(severity: 100 * round));
            for (int change = 1; change <= 3 * round; change++)
            {
                string threats = HundredThreats(severity: 100 * round + change);
                await station.PublishAsync(
                    "command",
                    $$"""{ "id": "{{change}}", "type": "setThreats", {{threats}} }"""
                );
            }

            int restarted = await bench.KillAndRestartDaemonAsync(station);
            await station.AwaitSinceAsync(restarted, "state", state => state.Word("mode") == "idle");
            JsonArray kept = (await station.AwaitSinceAsync(restarted, "threats", _ => true))["threats"].AsArray();
            double severity = Assert.Single(kept.Select(threat => threat.Real("severity")).Distinct());
            Assert.Equal(100, kept.Count);
            Assert.Equal(round, (int)severity / 100);
        }
    }

    [Fact]
    public async Task ADamagedSavedMapIsReportedInTheState()
    {
        using var bench = new Bench(useMosquitto: false);
        bench.Scratch.Write("state/map.yaml", "image: [");
        bench.StartDaemon();
        Observer station = await bench.ObserveAsync();
        JsonNode state = await station.AwaitAsync("state", state => state.Problems().Contains("savedMapDamaged"));
        Assert.Contains("map.yaml.damaged-1", state.ToJsonString());
    }

    private static string HundredThreats(int severity)
    {
        string threat = $$"""{"x":1,"y":9,"severity":{{severity}}}""";
        return $"\"threats\": [{string.Join(',', Enumerable.Repeat(threat, 100))}]";
    }
}
