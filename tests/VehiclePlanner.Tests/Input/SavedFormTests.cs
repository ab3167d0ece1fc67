using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace VehiclePlanner.Tests;

/// <summary>Files as people and their editors save them.</summary>
public sealed partial class SavedFormTests : IDisposable
{
    private static readonly Dictionary<string, string> Samples = new()
    {
        ["c.json"] =
            "{\n  \"vehicleId\": \"a\",\n  \"planner\": { \"robotRadius\": 0.5, \"nodes\": 300 },\n"
            + "  \"motion\": { \"maxSpeed\": 0.5 }\n}\n",
        ["s.json"] =
            "{\n  \"start\": { \"x\": 0.5, \"y\": 300 },\n"
            + "  \"threats\": [{ \"id\": \"tür\", \"x\": 1, \"y\": 0.5 }]\n}\n",
        ["m.yaml"] =
            "image: kärte 1.pgm\nresolution: 0.5\norigin: [300, 0.5, 0]\n"
            + "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
        ["g.gr"] = "p sp 3 2\na 1 2 300\na 2 3 7\n",
        ["a.log"] = "FLASER 3 1.5 0.5 2 1 2 0.5 1 2 0.5 300 host 1\nFLASER 3 1.5 0.5 3 1 3 0.5 1 2 0.5 301 host 2\n",
    };

    private static readonly Dictionary<string, Func<string, bool, byte[]>> Forms = new()
    {
        ["byte-order mark"] = (text, _) => Utf8($"\uFEFF{text}"),
        ["UTF-16"] = (text, _) => Encoding.Unicode.GetBytes($"\uFEFF{text.Replace("\n", "\r\n")}"),
        ["UTF-16, big-endian and unmarked"] = (text, _) => Encoding.BigEndianUnicode.GetBytes(text),
        ["old Mac line ends"] = (text, _) => Utf8(text.Replace('\n', '\r')),
        ["tabs"] = (text, _) => Utf8(text.Replace(" ", "\t").Replace("kärte\t", "kärte ")),
        ["no-break spaces"] = (text, isJson) =>
            Utf8(isJson ? text : text.Replace(": ", ":\u00A0").Replace("1 2", "1\u00A02")),
        ["blank lines and no last line end"] = (text, _) => Utf8($"\n{text.Replace("\n", " \n\n").TrimEnd()}"),
        ["comments"] = (text, isJson) =>
            Utf8(text.Replace("\n", isJson ? " // it's 2,5\n/* a */" : " # it's 2,5\n# a\n")),
        ["trailing commas"] = (text, _) => Utf8(text.Replace(" }", ", }").Replace("]", ",]")),
        ["letter case"] = (text, _) =>
            Utf8(Key().Replace(text, key => key.Value.ToUpperInvariant()).Replace("FLASER", "flaser")),
        ["quoted numbers"] = (text, _) => Utf8(text.Replace(" 0.5 ", " \"0.5\" ").Replace(" 300", " \"300\"")),
        ["exponents"] = (text, _) => Utf8(text.Replace("0.5", "5E-1").Replace("300", "3.0e+2")),
    };

    private readonly Scratch scratch = new();

    public SavedFormTests() => scratch.Write("kärte 1.pgm", [.. "P5 2 1 255\n"u8, 0, 254]);

    public static TheoryData<string> Files { get; } = [.. Samples.Keys];

    [Theory]
    [MemberData(nameof(Files))]
    public void EveryFormMeansWhatTheCleanFileDoesEvenWhereDecimalsHaveCommas(string file)
    {
        object[] clean = Meaning(scratch.Write(file, Samples[file]));
        Assert.NotEmpty(clean);
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        commas.NumberFormat.NumberGroupSeparator = ".";
        commas.NumberFormat.NegativeSign = "\u2212";
        CultureInfo.CurrentCulture = commas;
        Assert.All(Forms, form =>
            Assert.Equal(
                clean,
                Meaning(scratch.Write(file, form.Value(Samples[file], file.EndsWith("json", StringComparison.Ordinal))))
            )
        );
    }

    [Theory]
    [InlineData("c.json", "0.5,", "0,5,", "c.json:3", "decimal comma")]
    [InlineData("c.json", "0.5,", "\"0,5\",", "c.json:3", "decimal point")]
    [InlineData("s.json", "\"y\": 300", "\"X\": 300", "s.json:2", "given twice")]
    [InlineData("m.yaml", "0.5, 0]", "0,5, 0]", "m.yaml:3", "decimal points")]
    [InlineData("m.yaml", "0.196", "0.196\n---\nnegate: 1", "m.yaml:8", "second document")]
    [InlineData("g.gr", "3 2\n", "3 000 2\n", "g.gr:1", "follows the number of arcs")]
    [InlineData("g.gr", "300", "1,300", "g.gr:2", "thousands separator")]
    [InlineData("g.gr", "300", "1 300", "g.gr:2", "follows the arc's cost")]
    [InlineData("a.log", "1.5 0.5 2", "1,5 0,5 2", "a.log:1", "decimal point")]
    [InlineData("a.log", "1.5 0.5 2", "1.5 2", "a.log:1", "the time must be a number")]
    public void AnAmbiguousFormIsRefusedWithItsLine(
        string file,
        string clean,
        string ambiguous,
        string place,
        string cause
    )
    {
        string message = Assert
            .Throws<InputException>(() => Meaning(scratch.Write(file, Samples[file].Replace(clean, ambiguous))))
            .Message;
        Assert.All([place, cause], part => Assert.Contains(part, message));
    }

    [Theory]
    [InlineData("s.json")]
    [InlineData("m.yaml")]
    public void ALegacyCodePageIsNotGuessed(string file) =>
        Assert.Contains(
            "not UTF-8",
            Assert
                .Throws<InputException>(() => Meaning(scratch.Write(file, Encoding.Latin1.GetBytes(Samples[file]))))
                .Message
        );

    [Fact]
    public void ImagesLoadAsEditorsSaveThem()
    {
        byte[] palette = [0, 0, 0, 254, 254, 254, 205, 205, 205];
        byte[][] images =
        [
            Png.Of(3, 1, depth: 16, colorType: 0, [0, 0, 0xFE, 0xFE, 0xCD, 0xCD]),
            Png.Of(3, 1, depth: 16, colorType: 4, [0, 0, 255, 255, 255, 255, 255, 255, 255, 255, 0, 0]),
            Png.Of(3, 1, depth: 16, colorType: 0, [0, 0, 255, 255, 0xFE, 0xFE], ("tRNS", [0xFE, 0xFE])),
            Png.Of(3, 1, depth: 8, colorType: 2, palette),
            Png.Of(3, 1, depth: 8, colorType: 3, [0, 1, 2], ("PLTE", palette)),
            Png.Of(3, 1, depth: 2, colorType: 3, [0b00_01_10_00], ("PLTE", palette)),
            Png.Of(3, 1, depth: 8, colorType: 3, [1, 2, 0], ("PLTE", [0, 0, 0, 0, 0, 0, 255, 255, 255]), ("tRNS", [0])),
            Png.Of(3, 1, depth: 4, colorType: 0, [0x0F, 0xC0]),
            [.. "P5 3 1 65535\n"u8, 0, 0, 0xFE, 0xFE, 0xCD, 0xCD],
            [.. "P5\r\n# Created by an editor\r\n3 1\r\n100\r\n"u8, 0, 100, 80],
            [.. "\uFEFFP2\r\n3 1\r\n15\r\n0\t15 12\r\n"u8],
            Encoding.Unicode.GetBytes("\uFEFFP2\r\n3 1\r\n15\r\n0 15 12\r\n"),
        ];
        Assert.All(images, image =>
        {
            scratch.Write("kärte 1.pgm", image);
            Assert.Equal([100, 0, -1], MapFile.Load(scratch.Write("m.yaml", Samples["m.yaml"])).Cells.ToArray());
        });
    }

    [Theory]
    [InlineData("-8,-7")]
    [InlineData("-8, -7")]
    [InlineData("(-8.0  -7e0)")]
    [InlineData("\u22128,\u22127")]
    public async Task ACoordinateIsReadAsPeopleTypeIt(string goal)
    {
        string course = Repository.PathOf("config/scenarios/course.json");
        Shell plan = await Shell.RunAsync("plan", course, "--nodes", "50", "--goal", goal);

        // A refusal of the flag could quote the same words.
        Assert.Equal(ExitCode.NoRoute, plan.Code);
        Assert.Contains("(-8, -7)", plan.Error);
    }

    [Fact]
    public async Task AReceiversLogMayBeInUtf16()
    {
        byte[] log = Encoding.Unicode.GetBytes($"\uFEFF{SimulatedGps.Sentence("GPGGA,1,0030.0,S,00115.0,E,4")}");
        Assert.Equal(
            -0.5,
            (await Shell.SucceedAsync("decode", "nmea", scratch.Write("a.log", log))).Json.Real("latitude")
        );
    }

    [Fact]
    public async Task UsersTextStaysTextInAPlotAndInAWarning()
    {
        scratch.WriteMap("wall", 5, 5, (x, _) => x > 4);
        string scenario = scratch.Write(
            "s.json",
            """
            { "map": { "file": "wall.yaml" }, "start": { "x": 1, "y": 1 }, "goal": { "x": 3, "y": 3 },
              "planner": { "nodes": 50 },
              "threats": [{ "id": "<a>&\"|x=\n<3>\u001b[2J\u202e", "x": 4.5, "y": 1, "lineOfSight": true }] }
            """
        );
        const string shown = "<a>&\"|x=?<3>?[2J?";
        Assert.Contains(shown, (await Shell.SucceedAsync("plan", scenario, "--plot", scratch.PathOf("p.svg"))).Error);
        Assert.Contains(XDocument.Load(scratch.PathOf("p.svg")).Descendants(), element =>
            element is { HasElements: false, Value: shown }
        );
    }

    public void Dispose() => scratch.Dispose();

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static object[] Meaning(string path) =>
        Path.GetFileName(path) switch
        {
            "c.json" when new VehicleConfig(JsonInput.Load(path), path) is var config =>
            [
                config.VehicleId,
                config.Mission,
            ],
            "s.json" when Scenario.Read(JsonInput.Load(path), path) is var scenario =>
            [
                scenario.Start,
                .. scenario.Threats,
            ],
            "m.yaml" => [MapFile.Load(path).Id],
            "g.gr" => [.. Dimacs.Load(path, path).Graph.UsableArcs()],
            _ =>
            [
                .. CarmenLog.Read(path, Assert.Fail).Select(scan => (scan.Time, scan.Odometry, scan.Cloud.Echoes[^1])),
            ],
        };

    [GeneratedRegex("""\w+(?="?:)|^(p sp|a) """, RegexOptions.Multiline)]
    private static partial Regex Key();
}
