using System.Runtime.CompilerServices;

namespace VehiclePlanner.Planning;

/// <summary>A partial route to a node. Both costs include the least cost still to go.</summary>
internal readonly record struct Label(long Primary, long Secondary, int Node, int Previous);

/// <summary>
/// The labels that wait for a later level, in blocks that are reused once their level has been swept.
/// </summary>
internal sealed class WaitingLabels<TLabel>(int capacity, int maxLevels)
    where TLabel : unmanaged
{
    private const int BlockSize = 32;
    private const int None = -1;

    private readonly TLabel[] labels = GC.AllocateUninitializedArray<TLabel>((capacity / BlockSize + 1) * BlockSize);

    // Chains each level's blocks from the newest to the oldest, and the free blocks too.
    private readonly int[] nextBlock = new int[capacity / BlockSize + 1];

    // Where each level's next label goes. A multiple of the block size means that its newest block is full.
    private readonly int[] cursors = new int[maxLevels];
    private int freeBlock;
    private int blocksTouched;

    public void Clear()
    {
        Array.Clear(cursors);
        freeBlock = None;
        blocksTouched = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdd(int level, TLabel label)
    {
        ref int cursor = ref cursors[level];
        if ((cursor & (BlockSize - 1)) == 0 && !TryOpenBlock(ref cursor))
            return false;
        labels[cursor] = label;
        cursor++;
        return true;
    }

    /// <summary>
    /// Takes some of a level's labels; none when it is empty. They stay valid until the next label is added.
    /// </summary>
    public ReadOnlySpan<TLabel> Take(int level)
    {
        int cursor = cursors[level];
        int block = NewestBlock(cursor);
        if (block == None)
            return [];
        cursors[level] = (nextBlock[block] + 1) * BlockSize;
        nextBlock[block] = freeBlock;
        freeBlock = block;
        return labels.AsSpan((block * BlockSize)..cursor);
    }

    private static int NewestBlock(int cursor) => cursor == 0 ? None : (cursor - 1) / BlockSize;

    private bool TryOpenBlock(ref int cursor)
    {
        int block;
        if (freeBlock != None)
        {
            block = freeBlock;
            freeBlock = nextBlock[block];
        }
        else if (blocksTouched < nextBlock.Length)
        {
            block = blocksTouched;
            blocksTouched++;
        }
        else
        {
            return false;
        }

        nextBlock[block] = NewestBlock(cursor);
        cursor = block * BlockSize;
        return true;
    }
}
