using System.Text;

namespace VehiclePlanner.Hil;

/// <summary>What a flood is made of: valid goals, junk, and now and then a large message.</summary>
internal static class Flood
{
    private const int MessagesPerLargeOne = 500;

    private static readonly byte[] Large = Encoding.UTF8.GetBytes($"[{string.Join(',', new int[100_000])}]");

    public static byte[] Payload(int index)
    {
        if (index % MessagesPerLargeOne == 0)
            return Large;
        if (index % 2 == 0)
            return "junk"u8.ToArray();
        string goal = $$"""{ "id": "flood-{{index}}", "type": "setGoal", "goal": { "x": 1, "y": 1 } }""";
        return Encoding.UTF8.GetBytes(goal);
    }
}
