// Tests change the vector width, the culture and the working folder, and count allocations, so they run one at a time.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
