namespace VehiclePlanner.Station;

/// <summary>
/// The vehicles whose messages the station fetches and keeps: the configured one, the live ones, and those that a page
/// asks for. A broker may retain any number of others. For one thread at a time.
/// </summary>
internal sealed class Roster(string preferredVehicle, TimeProvider clock)
{
    public const int MaxVehicles = 64;

    /// <summary>A vehicle is live for this long after a state. That outlasts a short gap in the radio.</summary>
    private static readonly TimeSpan LiveTime = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, Member> members = new() { [preferredVehicle] = new Member(preferredVehicle) };

    /// <summary>A vehicle that has left and come back is a new member.</summary>
    public IEnumerable<Member> Members => members.Values;

    public bool Has(string vehicle) => members.ContainsKey(vehicle);

    /// <summary>
    /// Takes a vehicle in, if need be for the one that has gone unwanted for longest. A live one never makes room.
    /// </summary>
    /// <returns>Whether the members have changed.</returns>
    public bool Want(string vehicle, bool isLive)
    {
        Member? member = members.GetValueOrDefault(vehicle);
        bool isNew = member is null;
        if (member is null)
        {
            if (!MakeRoom())
                return false;
            member = new Member(vehicle);
            members.Add(vehicle, member);
        }

        member.WantedAt = clock.GetTimestamp();
        if (isLive)
            member.LiveAt = member.WantedAt;
        return isNew;
    }

    private bool MakeRoom()
    {
        if (members.Count < MaxVehicles)
            return true;
        Member? leaver = Members.Where(MayLeave).MinBy(member => member.WantedAt);
        return leaver is not null && members.Remove(leaver.Vehicle);
    }

    private bool MayLeave(Member member)
    {
        bool isLive = member.LiveAt is { } liveAt && clock.GetElapsedTime(liveAt) < LiveTime;
        return !isLive && member.Vehicle != preferredVehicle;
    }

    /// <summary>Its times are timestamps of the monotonic clock.</summary>
    public sealed class Member(string vehicle)
    {
        public string Vehicle => vehicle;

        public long WantedAt { get; set; }

        public long? LiveAt { get; set; }
    }
}
