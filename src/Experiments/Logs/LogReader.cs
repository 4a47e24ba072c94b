using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Logs;

/// <summary>Streams the transitions of logs: each row with the next row of its episode, unless a gap touches them.</summary>
internal sealed class LogReader(LogLayout layout, CancellationToken cancellation)
{
    /// <summary>Episodes may interleave. Only the last row of this many is kept, so memory does not grow with the log.</summary>
    public const int OpenEpisodes = 1024;

    private readonly int states = layout.States.Count,
        inputs = layout.Inputs.Count,
        width = layout.Signals().Length;

    /// <summary>The transitions left out because of a gap, in all the files so far.</summary>
    public long Dropped { get; private set; }

    public List<string> Notes { get; } = [];

    public IEnumerable<Transition> Read(string path)
    {
        using var rows = new LogRows(path, layout);
        Dictionary<string, Episode> open = [];
        Queue<string> opened = [];
        var row = new double[width];
        long droppedBefore = Dropped,
            jumps = 0,
            count = 0;
        while (rows.Read(row) is not RowKind.End and var kind)
        {
            cancellation.ThrowIfCancellationRequested();
            if (kind == RowKind.Header || rows.Episode is not { } name)
            {
                // The row could belong to any episode, so none may go on across it.
                Dropped += kind == RowKind.Step && open.Count > 0 ? 2 : 0;
                open.Clear();
                opened.Clear();
                continue;
            }

            if (!open.TryGetValue(name, out var episode))
            {
                episode =
                    opened.Count == OpenEpisodes && open.Remove(opened.Dequeue(), out var oldest)
                        ? oldest
                        : new Episode { Last = new double[width] };
                (open[name], episode.Time, episode.Tick) = (episode, double.NaN, double.NaN);
                opened.Enqueue(name);
            }
            else if (double.IsFinite(Vectors.MaxAbs(episode.Last) + Vectors.MaxAbs(row.AsSpan(0, states))))
            {
                count++;
                yield return new(
                    episode.Last.AsMemory(0, states),
                    episode.Last.AsMemory(states, inputs),
                    episode.Last.AsMemory(states + inputs),
                    row.AsMemory(0, states)
                );
            }
            else
            {
                Dropped++;
            }

            double tick = rows.Time - episode.Time;
            jumps += tick < 0 || (tick > 1.9 * episode.Tick && episode.Tick > 0) ? 1 : 0;
            (episode.Last, row, episode.Time, episode.Tick) = (row, episode.Last, rows.Time, tick);
        }

        string gaps =
            $"dropped {Dropped - droppedBefore} transition(s) that touch a gap or NaN{(rows.FirstGap is { } first ? $", the first at {first}" : "")}";
        if (count == 0)
        {
            throw new InvalidInputException(
                $"{path}: {(Dropped > droppedBefore ? gaps + "; none is left" : "it holds no transition, which takes two rows of one episode")}."
            );
        }

        Note(Dropped > droppedBefore, $"{path}: {gaps}.");
        Note(
            jumps > 0,
            $"{path}: its time column jumps {jumps} time(s). If rows are missing there, mark each place with a row of NaN or a new episode."
        );
        Note(
            rows.Header.Strays.Any(),
            $"{path}: the scenario has no {string.Join(", ", rows.Header.Strays.Take(5))}; ignored. Is this log from another network?"
        );
    }

    private void Note(bool applies, string note) => Notes.AddRange(applies ? [note] : []);

    private sealed class Episode
    {
        public required double[] Last { get; set; }

        public double Time { get; set; }

        public double Tick { get; set; }
    }
}
