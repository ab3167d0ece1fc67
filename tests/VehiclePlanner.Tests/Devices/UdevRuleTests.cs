using System.Globalization;
using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace VehiclePlanner.Tests;

/// <summary>The package's udev rules, evaluated on the attributes of the adapters that a Husky may have.</summary>
public sealed partial class UdevRuleTests
{
    private static readonly Dictionary<string, Adapter> Adapters = new()
    {
        ["prolific"] = new Adapter("067b", "2303", "USB-Serial Controller D"),
        ["stockGps"] = new Adapter("0403", "6001", "Clearpath Robotics /gps"),
        ["stockImu"] = new Adapter("0403", "6001", "Clearpath Robotics /imu"),
        ["stockUm6"] = new Adapter("0403", "6001", "Clearpath Robotics /um6"),
        ["stockUm7"] = new Adapter("0403", "6001", "Clearpath Robotics /um7"),
        ["stockOther"] = new Adapter("0403", "6001", "Clearpath Robotics /ptu"),
        ["ftdi"] = new Adapter("0403", "6001", "FT232R USB UART"),
        ["ublox"] = new Adapter("1546", "01a9", "u-blox GNSS receiver"),
        ["modem"] = new Adapter("1199", "9071", "MC7455"),
    };

    [Theory]
    [InlineData("prolific stockGps stockImu", "base=prolific gps=stockGps imu=stockImu")]
    [InlineData("stockGps stockUm6", "gps=stockGps imu=stockUm6")]
    [InlineData("stockGps stockUm7 ftdi stockOther", "gps=stockGps imu=stockUm7")]
    [InlineData("stockGps", "gps=stockGps")]
    [InlineData("stockGps ftdi", "gps=stockGps imu=ftdi")]
    [InlineData("prolific ublox ftdi", "base=prolific gps=ublox imu=ftdi")]
    [InlineData("ublox stockGps", "gps=ublox")]
    [InlineData("stockOther modem", "")]
    public void EachNameGoesToOneAdapterWhateverTheOrderOfPlugging(string plugged, string expected)
    {
        Outcome[] outcomes = [.. plugged.Split(' ').Select(Evaluate)];

        List<string> owners = [];
        foreach (string name in (string[])["base", "gps", "imu"])
        {
            Outcome[] claims = [.. outcomes.Where(outcome => outcome.Links.Contains($"vehicle-planner/{name}"))];
            IEnumerable<Outcome> best = claims.Where(claim => claim.Priority == claims.Max(other => other.Priority));
            owners.AddRange(best.Select(claim => $"{name}={claim.Adapter}"));
        }

        Assert.Equal(expected, string.Join(' ', owners));
    }

    [Fact]
    public void ModemManagerIsKeptOffAllButTheModem() =>
        Assert.Equal(["modem"], Adapters.Keys.Where(adapter => !Evaluate(adapter).IsHiddenFromModemManager));

    private static Outcome Evaluate(string adapter)
    {
        var outcome = new Outcome(adapter);
        foreach (string line in File.ReadLines(Repository.PathOf("systemd/70-vehicle-planner.rules")))
        {
            if (line == "" || line.StartsWith('#'))
                continue;
            Term[] terms = [.. line.Split(", ").Select(ReadTerm)];
            if (!terms.Where(term => term.IsTest).All(term => Holds(term, Adapters[adapter])))
                continue;
            foreach (Term term in terms.Where(term => !term.IsTest))
                Apply(term, outcome);
        }

        return outcome;
    }

    private static Term ReadTerm(string text)
    {
        GroupCollection parts = TermPattern().Match(text).Groups;
        Assert.True(parts[0].Success, $"'{text}' is not a term of a rule.");
        return new Term(parts[1].Value, parts[2].Value, parts[3].Value);
    }

    private static bool Holds(Term term, Adapter adapter)
    {
        string value = term.Key switch
        {
            "SUBSYSTEM" => "tty",
            "ATTRS{idVendor}" => adapter.Vendor,
            "ATTRS{idProduct}" => adapter.ProductId,
            "ATTRS{product}" => adapter.Product,
            _ => throw new NotSupportedException($"This test does not know {term}."),
        };
        bool isMatch = term
            .Value.Split('|')
            .Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, value, ignoreCase: false));
        return isMatch == (term.Operator == "==");
    }

    private static void Apply(Term term, Outcome outcome)
    {
        if (term is { Key: "SYMLINK", Operator: "+=" })
            outcome.Links.Add(term.Value);
        else if (term is { Key: "ENV{ID_MM_DEVICE_IGNORE}", Value: "1" })
            outcome.IsHiddenFromModemManager = true;
        else if (term.Key == "OPTIONS" && term.Value.Split('=') is ["link_priority", string priority])
            outcome.Priority = int.Parse(priority, CultureInfo.InvariantCulture);
        else
            Assert.Fail($"This test does not know {term}.");
    }

    [GeneratedRegex("""^([A-Z]+(?:\{\w+\})?)(==|!=|\+=|=)"([^"]*)"$""")]
    private static partial Regex TermPattern();

    private sealed record Adapter(string Vendor, string ProductId, string Product);

    private sealed record Term(string Key, string Operator, string Value)
    {
        public bool IsTest => Operator is "==" or "!=";
    }

    private sealed record Outcome(string Adapter)
    {
        public List<string> Links { get; } = [];

        public int Priority { get; set; }

        public bool IsHiddenFromModemManager { get; set; }
    }
}
