using System.ComponentModel;

namespace MalspiGen.CompilerServices;

/// <summary>Runs the generated code of one block shape, at any vector width. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class BlockKernel
{
    private protected BlockKernel((int Rows, int Columns) shape) => Shape = shape;

    /// <summary>No rows stand for a quadratic form.</summary>
    internal (int Rows, int Columns) Shape { get; }

    /// <summary>The kernel for some generated code.</summary>
    public static BlockKernel Of<TCode>()
        where TCode : struct, IBlockCode => new Bound<TCode>();

    /// <summary>With one agent in each of 2, 4 or 8 lanes.</summary>
    internal abstract void ApplyAcrossAgents(int lanes, in BlockMemory memory);

    /// <summary>With eight impulses in the lanes, and one agent at a time.</summary>
    internal abstract void ApplyAcrossImpulses(in BlockMemory memory, bool adds);

    private sealed class Bound<TCode>() : BlockKernel((TCode.Rows, TCode.Columns))
        where TCode : struct, IBlockCode
    {
        internal override void ApplyAcrossAgents(int lanes, in BlockMemory memory)
        {
            switch (lanes)
            {
                case 8:
                    TCode.Apply<Lanes512, AgentCursor<Lanes512>>(in AgentCursor<Lanes512>.On(memory));
                    break;
                case 4:
                    TCode.Apply<Lanes256, AgentCursor<Lanes256>>(in AgentCursor<Lanes256>.On(memory));
                    break;
                default:
                    TCode.Apply<Lanes128, AgentCursor<Lanes128>>(in AgentCursor<Lanes128>.On(memory));
                    break;
            }
        }

        internal override void ApplyAcrossImpulses(in BlockMemory memory, bool adds)
        {
            switch (Simd.Width)
            {
                case 512:
                    ApplyAcrossImpulses<Lanes512>(memory, adds);
                    break;
                case 256:
                    ApplyAcrossImpulses<Lanes256>(memory, adds);
                    break;
                default:
                    ApplyAcrossImpulses<Lanes128>(memory, adds);
                    break;
            }
        }

        private static void ApplyAcrossImpulses<T>(in BlockMemory memory, bool adds)
            where T : struct, ILanes<T>
        {
            for (int lane = 0; lane < BlockMemory.Impulses; lane += T.Count)
            {
                TCode.Apply<T, ImpulseCursor<T>>(new(memory, lane, adds));
            }
        }
    }
}
