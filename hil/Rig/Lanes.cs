using Xunit.Sdk;
using Xunit.v3;

namespace VehiclePlanner.Hil;

/// <summary>
/// The collections for tests in which a vehicle drives in real time. A collection's tests run in turn, so at most one
/// vehicle drives for each core of a small computer. They also start first, as they take longest.
/// </summary>
public sealed class Lanes : ITestCollectionOrderer
{
    public const string First = "First lane";
    public const string Second = "Second lane";

    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
        [.. testCollections.OrderByDescending(collection => collection.TestCollectionDisplayName is First or Second)];
}
