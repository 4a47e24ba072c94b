using System.Diagnostics;
using System.Runtime.ExceptionServices;
using MalspiGen.Numerics;

namespace MalspiGen.Scheduling;

/// <summary>Runs the items of a loop on a few threads, each with its own workspace, and allocates nothing to do so.</summary>
/// <remarks>
/// A learning step can last a fifth of a millisecond, and waking a sleeping thread takes a good part of that. So helpers spin
/// through the rollout between two steps before they sleep. The caller works too, and never waits for a helper to wake.
/// </remarks>
internal sealed class WorkerPool : IDisposable
{
    private static readonly long SpinTicks = Stopwatch.Frequency / 1000;

    private readonly Thread[] helpers;
    private readonly SemaphoreSlim alarm = new(0);
    private readonly CancellationToken cancellation;
    private Action<int, Workspace>? body;
    private ExceptionDispatchInfo? failure;

    // Items are claimed by counting down, so a helper that comes late claims either nothing or an item of the loop now running.
    private int unclaimed,
        unfinished,
        total,
        sleepers;
    private volatile bool disposed;

    public WorkerPool(int threads, CancellationToken cancellation = default)
        : this(threads, new(), cancellation) { }

    /// <param name="threads">The threads, the caller's included.</param>
    /// <param name="workspace">The caller's workspace.</param>
    /// <param name="cancellation">Stops any loop.</param>
    public WorkerPool(int threads, Workspace workspace, CancellationToken cancellation)
    {
        Workspace = workspace;
        this.cancellation = cancellation;
        helpers =
        [
            .. Enumerable.Range(1, threads - 1).Select(_ => new Thread(Help) { IsBackground = true, Name = "MalspiGen worker" }),
        ];
        Array.ForEach(helpers, helper => helper.Start());
    }

    public CancellationToken Cancellation => cancellation;

    /// <summary>The calling thread's workspace.</summary>
    public Workspace Workspace { get; }

    /// <summary>Runs the items, starting them in order, so put the longest first. Items must not write to shared memory.</summary>
    public void For(int count, Action<int, Workspace> item)
    {
        (body, total, unfinished) = (item, count, count);
        Interlocked.Exchange(ref unclaimed, count);
        if (count > 1 && !disposed)
        {
            Wake();
        }

        Drain(Workspace);
        for (var spinner = default(SpinWait); Volatile.Read(ref unfinished) > 0;)
        {
            spinner.SpinOnce(sleep1Threshold: 5000);
        }

        Interlocked.Exchange(ref failure, null)?.Throw();
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Ends the helpers. Any later loop runs on the caller's thread alone.</summary>
    public void Dispose()
    {
        disposed = true;
        alarm.Release(helpers.Length + 1);
        Array.ForEach(helpers, helper => helper.Join());
        alarm.Dispose();
    }

    private void Wake()
    {
        if (Interlocked.Exchange(ref sleepers, 0) is > 0 and int asleep)
        {
            alarm.Release(asleep);
        }
    }

    private void Drain(Workspace workspace)
    {
        while (Volatile.Read(ref unclaimed) > 0 && Interlocked.Decrement(ref unclaimed) is >= 0 and int left)
        {
            try
            {
                if (failure is null && !cancellation.IsCancellationRequested)
                {
                    body!(total - 1 - left, workspace);
                }
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }

            Interlocked.Decrement(ref unfinished);
        }
    }

    private void Help()
    {
        var workspace = new Workspace();
        long idleSince = Stopwatch.GetTimestamp();
        while (!disposed)
        {
            if (Volatile.Read(ref unclaimed) > 0)
            {
                Drain(workspace);
                idleSince = Stopwatch.GetTimestamp();
            }
            else if (Stopwatch.GetTimestamp() - idleSince < SpinTicks)
            {
                Thread.SpinWait(4);
            }
            else
            {
                Interlocked.Increment(ref sleepers);
                if (Volatile.Read(ref unclaimed) <= 0)
                {
                    alarm.Wait(CancellationToken.None);
                }

                idleSince = Stopwatch.GetTimestamp();
            }
        }
    }
}
