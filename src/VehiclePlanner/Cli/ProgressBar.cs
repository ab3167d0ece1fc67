namespace VehiclePlanner;

/// <summary>Redraws one line on a terminal. Into a file or a pipe it writes a line at each fifth.</summary>
internal sealed class ProgressBar(TextWriter output, string title) : IDisposable
{
    private const int Width = 30;

    private readonly bool isTerminal = !Console.IsErrorRedirected;
    private int shown;

    public void Show(double share)
    {
        int percent = (int)(100 * Math.Clamp(share, 0, 1));
        if (percent < shown + (isTerminal ? 1 : 20))
            return;
        shown = isTerminal ? percent : percent / 20 * 20;
        output.Write(
            $"{(isTerminal ? "\r" : "")}{title} [{new string('#', shown * Width / 100), -Width}] {shown, 3} %{(isTerminal ? "" : "\n")}"
        );
    }

    public void Dispose()
    {
        if (isTerminal && shown > 0)
            output.WriteLine();
    }
}
