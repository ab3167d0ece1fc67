namespace VehiclePlanner.Hil;

[Collection(nameof(Alone))]
public sealed class PackageTests : IDisposable
{
    private readonly Scratch scratch = new();

    private static string Deb =>
        Artifact($"vehicle-planner_*_{(Child.RuntimeTarget == "linux-x64" ? "amd64" : "arm64")}.deb");

    [Fact]
    public async Task TheDemoPassesFromEveryPackageOutsideTheCheckout()
    {
        await Tool.RunAsync("dpkg-deb", "--extract", Deb, scratch.PathOf("deb"));
        await Tool.RunAsync(
            "tar",
            "--extract",
            "--file",
            Artifact($"vehicle-planner-*-{Child.RuntimeTarget}.tar.gz"),
            "--strip-components=1",
            "--directory",
            scratch.Folder
        );
        await Tool.RunAsync(
            "dotnet",
            "tool",
            "install",
            "VehiclePlanner.Tool",
            "--tool-path",
            scratch.PathOf("tool"),
            "--source",
            Repository.PathOf("artifacts")
        );
        Assert.Equal(
            [scratch.PathOf("deb/usr/lib/vehicle-planner/vehicle-planner")],
            Directory.GetFiles(scratch.PathOf("deb/usr/lib/vehicle-planner"))
        );
        string runtime = Path.GetFullPath(
            "../../..",
            System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory()
        );
        async Task RunDemoAsync(string binary)
        {
            string[] command = [$"DOTNET_ROOT={runtime}", scratch.PathOf(binary), "demo", "--headless"];
            Assert.Contains("Arrived", await Tool.RunAsync("env", ["--chdir", scratch.Folder, .. command]));
        }

        // They drive in real time, so there is at most one for each core.
        await Task.WhenAll(RunDemoAsync("deb/usr/bin/vehicle-planner"), RunDemoAsync("vehicle-planner"));
        await RunDemoAsync("tool/vehicle-planner");
    }

    [Fact]
    public async Task ThePackagedConfigurationIsKeptByUpgradesAndPassesTheCheckAndTheShellCompletes()
    {
        await Tool.RunAsync("dpkg-deb", "--raw-extract", Deb, scratch.PathOf("deb"));
        Assert.Contains(
            "/etc/vehicle-planner/husky.json",
            await File.ReadAllLinesAsync(scratch.PathOf("deb/DEBIAN/conffiles"), Repository.Cancel)
        );
        string binary = scratch.PathOf("deb/usr/bin/vehicle-planner");
        Assert.Contains(
            "husky-1",
            await Tool.RunAsync(binary, "check", "--config", scratch.PathOf("deb/etc/vehicle-planner/husky.json"))
        );

        const string complete = """
            source "$0"
            COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
            _vehicle_planner "$1"
            echo "${COMPREPLY[*]}"
            """;
        Task<string> CompleteAsync(params string[] words) =>
            Tool.RunAsync(
                "bash",
                [
                    "-c",
                    complete,
                    scratch.PathOf("deb/usr/share/bash-completion/completions/vehicle-planner"),
                    binary,
                    .. words,
                ]
            );
        Assert.Equal(
            ["station", "setGoal", "--method", ""],
            [
                await CompleteAsync("st"),
                await CompleteAsync("send", "setG"),
                await CompleteAsync("plan", "--me"),
                await CompleteAsync("run", "--config", ""),
            ]
        );
    }

    public void Dispose() => scratch.Dispose();

    private static string Artifact(string pattern) =>
        Directory.GetFiles(Repository.PathOf("artifacts"), pattern).MaxBy(File.GetLastWriteTimeUtc);
}
