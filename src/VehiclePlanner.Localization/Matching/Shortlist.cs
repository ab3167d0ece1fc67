using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>The best poses of a sweep so far, in order of score, with one from each neighbourhood.</summary>
internal sealed class Shortlist(int capacity)
{
    private readonly Entry[] entries = new Entry[capacity];

    public int Count { get; private set; }

    public bool IsFull => Count == capacity;

    public Entry this[int place] => entries[place];

    public void Clear() => Count = 0;

    /// <param name="neighbourhood">Around the new pose.</param>
    /// <param name="score">If the list is full, it must be above the last one's.</param>
    public void Add(in SearchWindow neighbourhood, int score)
    {
        int place = 0;
        while (place < Count && !neighbourhood.Contains(entries[place].Pose))
            place++;
        if (place < Count && entries[place].Score >= score)
            return;
        if (place == Count)
        {
            Count = Math.Min(Count + 1, capacity);
            place = Count - 1;
        }

        while (place > 0 && entries[place - 1].Score < score)
        {
            entries[place] = entries[place - 1];
            place--;
        }

        entries[place] = new Entry(neighbourhood.Centre, score);
    }

    internal readonly record struct Entry(Pose2 Pose, int Score);
}
