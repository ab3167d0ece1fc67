namespace VehiclePlanner.Tests;

/// <summary>What a reader made of a good sample and of its mutants.</summary>
/// <param name="Original">What the sample was read as.</param>
/// <param name="Accepted">What each mutant that was not refused was read as.</param>
/// <param name="Refusals">The message for each of the others.</param>
internal sealed record FuzzOutcome<T>(T Original, List<T> Accepted, List<string> Refusals)
{
    /// <summary>Shows that the damage went deep: it changed what was read, and it tripped a late check.</summary>
    /// <param name="expected">What the sample means.</param>
    /// <param name="lateRefusal">Words of a refusal that only input which passed the first checks can get.</param>
    public void AssertThorough(T expected, string lateRefusal)
    {
        Assert.Equal(expected, Original);
        Assert.Contains(Accepted, meaning => !Equals(meaning, Original));
        Assert.True(
            Refusals.Exists(refusal => refusal.Contains(lateRefusal, StringComparison.Ordinal)),
            $"No refusal has \"{lateRefusal}\":\n{string.Join('\n', Refusals.Distinct().Take(40))}"
        );
    }
}
