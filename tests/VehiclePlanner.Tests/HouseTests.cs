using System.Reflection;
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
        ["Sites"] = ["Maps", "Core"],
        ["Localization"] = ["Maps", "Core"],
        ["Simulation"] = ["Maps", "Core"],
        ["Devices"] = ["Maps", "Core"],
        ["Mission"] = ["Maps", "Core", "Localization", "Planning"],
        ["Link"] = ["Maps", "Core", "Localization", "Planning", "Mission"],
        ["Station"] = ["Maps", "Core", "Localization", "Planning", "Mission", "Link", "Sites"],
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

    /// <summary>Whatever is public is promised for good. The build checks the libraries' members one by one.</summary>
    [Fact]
    public void OnlyTheLibrariesHavePublicTypes()
    {
        IEnumerable<Assembly> others = MayUse.Keys.Except(["Maps", "Planning"]).Select(Load);
        Assert.Empty(others.Append(typeof(CommandLine).Assembly).SelectMany(assembly => assembly.ExportedTypes));
    }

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

    [GeneratedRegex(@"\]\((?!https:)([^)#]*)(?:#([^)]*))?\)")]
    private static partial Regex LocalLink();
}
