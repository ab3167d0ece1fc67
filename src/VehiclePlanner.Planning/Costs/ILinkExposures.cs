namespace VehiclePlanner.Planning;

/// <summary>
/// Remembers the exposure of a roadmap's links in such a way that only the terms that change are integrated again. What
/// it holds for a field never depends on the fields that came before.
/// </summary>
internal interface ILinkExposures
{
    /// <param name="block">The links.</param>
    /// <param name="held">The field that this store last brought them up to, if any.</param>
    /// <param name="wanted">A prepared field.</param>
    /// <param name="deadline">Is told of the work.</param>
    /// <returns>False if time ran out, which leaves the block as it was.</returns>
    bool TryUpdate(LinkBlock block, ExposureField? held, ExposureField wanted, Deadline deadline);

    /// <summary>
    /// Each link's exposure in <see cref="Units"/>, in the field that the block was last brought up to.
    /// </summary>
    void Read(LinkBlock block, ExposureField field, Span<long> costs);
}
