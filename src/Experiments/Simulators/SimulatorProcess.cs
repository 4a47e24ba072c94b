using System.Buffers;
using System.IO.Pipelines;
using MalspiGen.Experiments.Text;
using MalspiGen.Sampling;

namespace MalspiGen.Experiments.Simulators;

/// <summary>A running simulator, which answers each line with one line.</summary>
internal sealed class SimulatorProcess : IDisposable
{
    // How long it has to exit by itself once its input is closed, and its streams have to end once it has exited.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly SimulatorCommand command;
    private readonly long mostBytes;
    private readonly CancellationToken cancellation;
    private readonly ProcessGroup group;
    private readonly Stream requests;
    private readonly PipeReader replies;
    private readonly OutputTail errors;
    private readonly Task exit;
    private bool isClosed;

    /// <param name="command">What to start.</param>
    /// <param name="mostBytes">The longest reply.</param>
    /// <param name="cancellation">Ends any wait for a reply.</param>
    public SimulatorProcess(SimulatorCommand command, long mostBytes, CancellationToken cancellation)
    {
        this.command = command;
        this.mostBytes = mostBytes;
        this.cancellation = cancellation;
        group = new(command.Text);
        requests = group.Leader.StandardInput.BaseStream;
        replies = PipeReader.Create(group.Leader.StandardOutput.BaseStream);
        errors = new(group.Leader.StandardError);
        exit = group.Leader.WaitForExitAsync(CancellationToken.None);
    }

    /// <summary>Sends a line, which ends in a line feed, and returns the line that answers it.</summary>
    /// <exception cref="EnvironmentFailure">No such line came.</exception>
    public byte[] Exchange(ReadOnlyMemory<byte> request)
    {
        var exchange = ExchangeAsync(request);
        int timeout = (int)Math.Min(Math.Ceiling(1000 * command.TimeoutSeconds), int.MaxValue);
        if (Task.WaitAny([exchange, exit], timeout, cancellation) < 0)
        {
            throw Fail(
                $"gave no reply in {Figures.Short(command.TimeoutSeconds)} s. It must flush its output after each line. If it is "
                    + "only slow, raise --simulator-timeout"
            );
        }

        // A last reply may still be on its way from a process that has exited.
        Task.WaitAny([exchange], (int)Grace.TotalMilliseconds, cancellation);
        try
        {
            return (exchange.IsCompleted ? exchange.GetAwaiter().GetResult() : null) ?? throw Fail(HowItEnded());
        }
        catch (IOException)
        {
            throw Fail(HowItEnded());
        }
        catch (InvalidDataException fault)
        {
            throw Fail(fault.Message);
        }
    }

    /// <summary>Closes the simulator, so that its error output is whole, and words the failure.</summary>
    /// <param name="cause">What the simulator did, as the rest of a sentence.</param>
    public EnvironmentFailure Fail(string cause)
    {
        Close();

        // Where Ctrl-C reaches the simulator too, its death is no fault of its own.
        cancellation.ThrowIfCancellationRequested();
        string tail = errors.Text(Grace);
        return new($"The simulator {cause}." + (tail.Length > 0 ? $" Its error output ends: \"{tail}\"." : ""));
    }

    public void Dispose()
    {
        Close();
        group.Leader.StandardOutput.Dispose();
        group.Leader.StandardError.Dispose();
        group.Dispose();
    }

    private void Close()
    {
        if (!isClosed)
        {
            isClosed = true;
            requests.Dispose();
            exit.Wait(Grace);
            group.Kill();
            exit.Wait(Grace);
        }
    }

    private string HowItEnded() =>
        exit.Wait(Grace) ? $"exited with code {group.Leader.ExitCode}" : "closed its input or output, but did not exit";

    /// <summary>Null if the output ends first.</summary>
    private async Task<byte[]?> ExchangeAsync(ReadOnlyMemory<byte> request)
    {
        await requests.WriteAsync(request, CancellationToken.None).ConfigureAwait(false);
        await requests.FlushAsync(CancellationToken.None).ConfigureAwait(false);
        for (long searched = 0; ;)
        {
            var read = await replies.ReadAsync(CancellationToken.None).ConfigureAwait(false);
            var buffer = read.Buffer;
            if (buffer.Length > mostBytes)
            {
                throw new InvalidDataException(
                    $"sent a reply of more than {mostBytes} bytes, which starts {SimulatorReply.Quote(buffer)}"
                );
            }

            if (buffer.Slice(searched).PositionOf((byte)'\n') is { } end)
            {
                byte[] line = OnlyLine(buffer, end);
                replies.AdvanceTo(buffer.End);
                return line;
            }

            if (read.IsCompleted)
            {
                return null;
            }

            searched = buffer.Length;
            replies.AdvanceTo(buffer.Start, buffer.End);
        }
    }

    /// <summary>A second line would be taken for the next reply, and every later state would be a step old.</summary>
    private static byte[] OnlyLine(ReadOnlySequence<byte> buffer, SequencePosition end)
    {
        var line = buffer.Slice(0, end);
        var rest = buffer.Slice(line.Length + 1);
        return rest.IsEmpty
            ? line.ToArray()
            : throw new InvalidDataException(
                $"printed {SimulatorReply.Quote(line)} and then {SimulatorReply.Quote(rest)} for one request. "
                + $"{SimulatorReply.PrintAdvice}"
            );
    }
}
