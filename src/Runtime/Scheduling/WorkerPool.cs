using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using MalspiGen.Numerics;

namespace MalspiGen.Scheduling;

/// <summary>Runs the items of a loop on a few threads, each with its own workspace, and allocates nothing to do so.</summary>
/// <remarks>
/// Each thread starts on its own share of the items, so that an agent's data stays in one core's cache from loop to loop, and
/// then steals from the others. A learning step can last a tenth of a millisecond, and waking a sleeping thread takes a good part
/// of that. So helpers spin for a while before they sleep. The caller works too, and never waits for a helper to wake.
/// </remarks>
internal sealed class WorkerPool : IParallelLoop, IDisposable
{
    private const int BlockLength = 128;

    private static readonly long SpinTicks = Stopwatch.Frequency / 1000;

    private readonly Thread[] helpers;
    private readonly Share[] shares;
    private readonly SemaphoreSlim alarm = new(0);
    private Action<int, Workspace>? body;
    private Action<int, Workspace>? runBlock;
    private (int Count, Action<int> Item) blocks;
    private ExceptionDispatchInfo? failure;
    private int unfinished;
    private int sleepers;
    private volatile bool disposed;

    public WorkerPool(int threads, CancellationToken cancellation = default)
        : this(threads, new(), cancellation) { }

    /// <param name="threads">The threads, the caller's included.</param>
    /// <param name="workspace">The caller's workspace.</param>
    /// <param name="cancellation">Stops any loop.</param>
    public WorkerPool(int threads, Workspace workspace, CancellationToken cancellation)
    {
        Workspace = workspace;
        workspace.Cancellation = Cancellation = cancellation;
        shares = new Share[threads];
        helpers = [.. Enumerable.Range(1, threads - 1).Select(own => new Thread(() => Help(own)))];
        foreach (var helper in helpers)
        {
            helper.IsBackground = true;
            helper.Name = "MalspiGen worker";
            helper.Start();
        }
    }

    public CancellationToken Cancellation { get; }

    /// <summary>The calling thread's workspace.</summary>
    public Workspace Workspace { get; }

    /// <summary>Runs the items. They must not write to shared memory.</summary>
    public void For(int count, Action<int, Workspace> item)
    {
        if (count > 1 && helpers.Length > 0 && !disposed)
        {
            RunShared(count, item);
        }
        else
        {
            for (int index = 0; index < count && !Cancellation.IsCancellationRequested; index++)
            {
                item(index, Workspace);
            }
        }

        Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>The same for items so short that only a block of them is worth handing to a thread.</summary>
    public void ForBlocks(int count, Action<int> item)
    {
        blocks = (count, item);
        For((count + BlockLength - 1) / BlockLength, runBlock ??= (block, _) => RunBlock(block));
    }

    /// <summary>Ends the helpers. Any later loop runs on the caller's thread alone.</summary>
    public void Dispose()
    {
        disposed = true;
        alarm.Release(helpers.Length + 1);
        Array.ForEach(helpers, helper => helper.Join());
        alarm.Dispose();
    }

    private void RunBlock(int block)
    {
        for (int index = block * BlockLength; index < Math.Min((block + 1) * BlockLength, blocks.Count); index++)
        {
            blocks.Item(index);
        }
    }

    private void RunShared(int count, Action<int, Workspace> item)
    {
        body = item;
        unfinished = count;
        for (int thread = 0, first = 0; thread < shares.Length; thread++)
        {
            int length = (count / shares.Length) + (thread < count % shares.Length ? 1 : 0);
            first += length;
            shares[thread].End = first;
            Interlocked.Exchange(ref shares[thread].Unclaimed, length);
        }

        if (Volatile.Read(ref sleepers) > 0 && Interlocked.Exchange(ref sleepers, 0) is > 0 and int asleep)
        {
            alarm.Release(asleep);
        }

        Drain(0, Workspace);
        for (var spinner = default(SpinWait); Volatile.Read(ref unfinished) > 0;)
        {
            spinner.SpinOnce(sleep1Threshold: 5000);
        }

        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    private void Drain(int own, Workspace workspace)
    {
        int done = 0;
        for (int turn = 0; turn < shares.Length; turn++)
        {
            ref var share = ref shares[(own + turn) % shares.Length];
            while (Volatile.Read(ref share.Unclaimed) > 0 && Interlocked.Decrement(ref share.Unclaimed) is >= 0 and int left)
            {
                Run(share.End - 1 - left, workspace);
                done++;
            }
        }

        if (done > 0)
        {
            Interlocked.Add(ref unfinished, -done);
        }
    }

    private void Run(int index, Workspace workspace)
    {
        try
        {
            if (failure is null && !Cancellation.IsCancellationRequested)
            {
                body!(index, workspace);
            }
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
        }
    }

    private void Help(int own)
    {
        var workspace = new Workspace { Cancellation = Cancellation };
        long idleSince = Stopwatch.GetTimestamp();
        while (!disposed)
        {
            if (Volatile.Read(ref shares[own].Unclaimed) > 0)
            {
                Drain(own, workspace);
                idleSince = Stopwatch.GetTimestamp();
            }
            else if (Stopwatch.GetTimestamp() - idleSince < SpinTicks)
            {
                Thread.SpinWait(1);
            }
            else
            {
                Interlocked.Increment(ref sleepers);
                if (Volatile.Read(ref shares[own].Unclaimed) <= 0)
                {
                    alarm.Wait(CancellationToken.None);
                }

                idleSince = Stopwatch.GetTimestamp();
            }
        }
    }

    /// <summary>One thread's items, on cache lines of their own.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct Share
    {
        /// <summary>
        /// Claims count down, so a helper that comes late gets either nothing or an item of the loop now running.
        /// </summary>
        [FieldOffset(64)]
        public int Unclaimed;

        [FieldOffset(68)]
        public int End;
    }
}
