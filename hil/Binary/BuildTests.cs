namespace VehiclePlanner.Hil;

public sealed class BuildTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("course")]
    [InlineData("observers")]
    public async Task TheVehiclesOldCpuGetsTheSameFront(string scenario)
    {
        string[] plan = ["plan", Repository.PathOf($"config/scenarios/{scenario}.json"), "--json"];
        string here = await Tool.RunAsync(Child.Binary, plan);
        string old = await Tool.RunAsync("qemu-x86_64", ["-cpu", "Westmere", Child.Binary, .. plan]);
        JsonArray options = JsonNode.Parse(here)["options"].AsArray();
        Assert.NotEmpty(options);
        Assert.Equal(options.ToJsonString(), JsonNode.Parse(old)["options"].ToJsonString());
    }

    [Fact]
    public async Task TheBinaryCopiedAloneOpensThreeSerialPortsAtOnce()
    {
        string copy = scratch.PathOf("vehicle-planner");
        File.Copy(Child.Binary, copy);
        string[] devices = ["gps", "imu", "base"];

        // The three readers race to load the serial library, which happens only once in each process.
        for (int start = 0; start < 10; start++)
        {
            using Bench bench = new Bench(useMosquitto: false).Driving();
            bench.StartSimulator();
            await Eventually.GetAsync(
                () => File.Exists(bench.Scratch.PathOf("truth.csv")),
                () => bench.Simulator.Error
            );
            bench.Own(new Child(copy, ["run", "--config", bench.ConfigPath]));
            Observer station = await bench.ObserveAsync();
            await station.AwaitAsync("state", state =>
                devices.All(name => state["devices"][name].Word("status") == "ok")
            );
        }
    }

    [Fact]
    public async Task TheManualsLibraryExampleRunsFromThePackageInANewProject()
    {
        string feed = scratch.PathOf("feed");
        foreach (string project in (string[])["Maps", "Planning"])
            await Tool.RunAsync(
                "dotnet",
                "pack",
                Repository.PathOf($"src/VehiclePlanner.{project}"),
                "--no-build",
                "-c",
                "Release",
                "-o",
                feed
            );
        string example = (await File.ReadAllTextAsync(Repository.PathOf("docs/library.md"), Repository.Cancel))
            .Split("```csharp\n")[1]
            .Split("```")[0];
        scratch.Write("app/Program.cs", example.Replace("course.yaml", Repository.PathOf("config/maps/course.yaml")));
        string locals = await Tool.RunAsync("dotnet", "nuget", "locals", "global-packages", "--list");
        string cache = locals.Split(": ", 2)[1];
        string packages = scratch.PathOf("packages");
        string app = scratch.Write(
            "app/app.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings><UseAppHost>false</UseAppHost>
                <RestoreSources>{feed};{cache}</RestoreSources><RestorePackagesPath>{packages}</RestorePackagesPath>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="VehiclePlanner.Planning" Version="*" /></ItemGroup>
            </Project>
            """
        );
        await Tool.RunAsync("dotnet", "build", app, "--output", scratch.PathOf("built"), "--disable-build-servers");
        string[] lines = (await Tool.RunAsync("dotnet", scratch.PathOf("built/app.dll"))).Split('\n');
        Assert.InRange(example.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length, 1, 10);
        Assert.InRange(lines.Length, 101, int.MaxValue);
        Assert.Equal("0 1 2", lines[^1]);
    }

    [Fact]
    public async Task TheStudiesDrawTheManualsFigures()
    {
        (int code, string output, string error) = await Child.RunAsync(
            Child.Binary,
            "bench",
            "--studies",
            scratch.Folder
        );
        Assert.True(code == 0, error);
        Assert.Equal(
            Directory.GetFiles(Repository.PathOf("docs/images"), "study-*").Select(Path.GetFileName).Order(),
            output.Split('\n').Select(Path.GetFileName).Order()
        );
    }

    public void Dispose() => scratch.Dispose();
}
