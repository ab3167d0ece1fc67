namespace VehiclePlanner;

/// <summary>Redraws one line on a terminal. Into a file or a pipe it writes a line at each fifth.</summary>
internal sealed class ProgressBar(TextWriter output, string title) : IDisposable
{
    private const int Width = 30;
    private const int PercentPerLine = 20;

    private readonly bool isTerminal = !Console.IsErrorRedirected;
    private int shownPercent;

    public void Show(double share)
    {
        int percent = (int)(100 * Math.Clamp(share, 0, 1));
        int step = isTerminal ? 1 : PercentPerLine;
        if (percent < shownPercent + step)
            return;

        shownPercent = percent / step * step;
        string filled = new('#', shownPercent * Width / 100);
        string line = $"{title} [{filled, -Width}] {shownPercent, 3} %";
        output.Write(isTerminal ? $"\r{line}" : $"{line}\n");
    }

    public void Dispose()
    {
        if (isTerminal && shownPercent > 0)
            output.WriteLine();
    }
}
