// Most of these tests run processes in real time. A class's tests run in turn, so two at once is one for each core of
// the smallest computer that runs them.
[assembly: CollectionBehavior(MaxParallelThreads = 2)]
