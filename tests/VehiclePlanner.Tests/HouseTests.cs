using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace VehiclePlanner.Tests;

/// <summary>What docs/architecture.md promises of the code's shape, and the manual's links.</summary>
public sealed partial class HouseTests
{
    private const string Prefix = "VehiclePlanner.";

    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Maps"] = [],
        ["Planning"] = ["Maps"],
        ["Core"] = ["Maps"],
        ["Localization"] = ["Maps", "Core"],
        ["Simulation"] = ["Maps", "Core"],
        ["Devices"] = ["Maps", "Core"],
        ["Mission"] = ["Maps", "Core", "Localization", "Planning"],
        ["Link"] = ["Maps", "Core", "Localization", "Planning", "Mission"],
        ["Station"] = ["Maps", "Core", "Localization", "Planning", "Mission", "Link"],
    };

    [Fact]
    public void DependenciesPointOneWay()
    {
        Assert.Equal(
            MayUse.Keys.Order(),
            Directory
                .GetDirectories(Repository.PathOf("src"))
                .Where(Path.HasExtension)
                .Select(folder => folder.Split('.')[^1])
                .Order()
        );
        Assert.All(MayUse, project =>
            Assert.Empty(
                Load(project.Key)
                    .GetReferencedAssemblies()
                    .Select(used => used.Name)
                    .Where(name => name.StartsWith("vehicle", StringComparison.OrdinalIgnoreCase))
                    .Except(project.Value.Select(name => Prefix + name))
            )
        );
    }

    [Theory]
    [InlineData("Planning", false)]
    [InlineData("Localization", false)]
    [InlineData("Mission", false)]
    [InlineData("Link", true)]
    public void TheCoreHasNoFilesSocketsThreadsOrClockOfItsOwn(string project, bool hasSome)
    {
        using var file = new PEReader(File.OpenRead(Load(project).Location));
        MetadataReader code = file.GetMetadataReader();
        IEnumerable<string> types = code
            .TypeReferences.Select(code.GetTypeReference)
            .Select(type => $"{code.GetString(type.Namespace)}.{code.GetString(type.Name)}");
        string[] outside = [.. types.Where(type => Outside().IsMatch(type))];
        Assert.True(outside.Length > 0 == hasSome, string.Join(' ', outside));
    }

    /// <summary>Whatever is public is promised for good.</summary>
    [Fact]
    public void OnlyTheLibrarysTypesArePublic() =>
        Assert.Equal(
            "Arc GraphPlanner InputException MapFile MapPlanner Method OccupancyGrid ParetoFront`2 PlanStatus Point2 Pose2 Route`2 Threat",
            string.Join(
                ' ',
                MayUse
                    .Keys.Select(Load)
                    .Append(typeof(CommandLine).Assembly)
                    .SelectMany(code => code.ExportedTypes)
                    .Select(type => type.Name)
                    .Order()
            )
        );

    [Fact]
    public void EveryLinkInTheManualLeadsSomewhereAndTheReadmeListsEveryPage()
    {
        string readme = Repository.PathOf("README.md");
        string[] pages = Directory.GetFiles(Repository.PathOf("docs"), "*.md");
        Assert.All(pages, page => Assert.Contains($"](docs/{Path.GetFileName(page)}) |", File.ReadAllText(readme)));
        Assert.All(pages.Append(readme), page => Assert.All(LocalLink().Matches(File.ReadAllText(page)), link =>
            {
                string[] lines = File.ReadAllLines(
                    link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value)
                );
                if (link.Groups[2].Success)
                    Assert.Contains(
                        link.Groups[2].Value,
                        lines.Select(line => line.Trim('#', ' ').Replace(' ', '-').ToLowerInvariant())
                    );
            }));
    }

    private static Assembly Load(string project) => Assembly.Load(Prefix + project);

    [GeneratedRegex(
        @"\.(File\w*|Directory|InputFile|OutputFile|Console|Thread|ThreadPool|Task|Timer|Stopwatch|DateTime\w*)$|^System\.Net\."
    )]
    private static partial Regex Outside();

    [GeneratedRegex(@"\]\((?!https:)([^)#]*)(?:#([^)]*))?\)")]
    private static partial Regex LocalLink();
}
