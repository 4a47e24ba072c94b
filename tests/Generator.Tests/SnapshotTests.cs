using System.Runtime.CompilerServices;

namespace MalspiGen.Tests;

public class SnapshotTests
{
    [ModuleInitializer]
    internal static void Initialize()
    {
        VerifySourceGenerators.Initialize();
        UseProjectRelativeDirectory("Snapshots");
    }

    [Fact]
    public Task One_agent() =>
        Verify(new Build("[Scenario(agents: 1, states: 2, inputs: 1)] public partial class Single;").Driver);

    [Fact]
    public Task A_nested_ring_too_large_for_kernels() =>
        Verify(
            new Build(
                """
                namespace Lab.Rigs;

                static partial class Outer
                {
                    [Scenario(agents: 4, states: 20, inputs: 1, Hops = 1)]
                    [Topology(Coupling.State, Shape.Ring)]
                    [Agent(0, States = 30, Inputs = 0)]
                    partial class Ring;
                }
                """
            ).Driver
        );

    [Fact]
    public Task Two_shapes() =>
        Verify(new Build("[Scenario(2, 1, 1)] [Edge(Coupling.State, from: 0, to: 1)] partial class Pair;").Driver);

    [Fact]
    public Task A_declaration_with_an_error() =>
        Verify(new Build("[Scenario(2, 1, 1)] [Edge(Coupling.State, 0, 2)] partial class Wrong;").Driver);
}
