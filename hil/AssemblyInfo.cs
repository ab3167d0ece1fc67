// Two lanes of tests that drive in real time, and a third thread for tests in which nothing moves.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]
[assembly: TestCollectionOrderer(typeof(VehiclePlanner.Hil.Lanes))]
