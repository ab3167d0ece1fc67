// These tests run processes in real time, and would starve each other on a small computer.
[assembly: CollectionBehavior(MaxParallelThreads = 2)]
