using System.Buffers;
using System.Text.Json;

namespace MalspiGen.Experiments.Simulators;

/// <summary>Another process as an environment. docs/integration.md describes the protocol.</summary>
/// <param name="command">What to start, at the first reset.</param>
/// <param name="network">Gives the sizes.</param>
/// <param name="needsCosts">False if the signals define the costs.</param>
/// <param name="cancellation">Ends any wait for a reply.</param>
internal sealed class SimulatorEnvironment(
    SimulatorCommand command,
    Network network,
    bool needsCosts,
    CancellationToken cancellation
) : IEnvironment, IDisposable
{
    // A reply may be this long, and so much longer for each number that it may hold.
    private const long BaseBytes = 1 << 20;
    private const long BytesForNumber = 100;

    private readonly ArrayBufferWriter<byte> request = new();
    private readonly double[] applied = new double[network.InputCount];
    private SimulatorProcess? process;
    private bool hasApplied;

    public ReadOnlySpan<double> AppliedInputs => hasApplied ? applied : [];

    public bool HasEpisodeEnded { get; private set; }

    private long MostBytes => BaseBytes + (BytesForNumber * (network.StateCount + network.InputCount + network.AgentCount));

    public void Reset(int seed, Span<double> state)
    {
        process ??= new(command, MostBytes, cancellation);
        using var writer = StartRequest();
        writer.WriteNumber("reset", seed);
        try
        {
            using var reply = Send(writer);
            reply.TryRead("state", state);
        }
        catch (InvalidDataException fault)
        {
            throw process.Fail(fault.Message);
        }
    }

    public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
    {
        using var writer = StartRequest();
        writer.WriteStartArray("inputs");
        foreach (double input in inputs)
        {
            writer.WriteNumberValue(input);
        }

        writer.WriteEndArray();
        try
        {
            using var reply = Send(writer);
            reply.TryRead("state", state);
            if (needsCosts && !reply.TryRead("costs", costs))
            {
                throw new InvalidDataException(
                    "sent no 'costs'. Send one for each agent, or give --signals with tolerances or weights that define them"
                );
            }

            hasApplied = reply.TryRead("inputs", applied);
            HasEpisodeEnded = reply.IsDone;
        }
        catch (InvalidDataException fault)
        {
            throw process!.Fail(fault.Message);
        }
    }

    public void Dispose() => process?.Dispose();

    private Utf8JsonWriter StartRequest()
    {
        request.ResetWrittenCount();
        var writer = new Utf8JsonWriter(request);
        writer.WriteStartObject();
        return writer;
    }

    private SimulatorReply Send(Utf8JsonWriter writer)
    {
        writer.WriteEndObject();
        writer.Flush();
        request.Write("\n"u8);
        return new(process!.Exchange(request.WrittenMemory));
    }
}
