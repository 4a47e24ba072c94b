namespace MalspiGen.Experiments.Logs;

/// <summary>Finds where a state holds one value for longer than its behaviour just before or after can explain.</summary>
internal static class StuckSensors
{
    private const int ShortestRun = 8;

    // The steps beside a run that show how the sensor behaves, and the fewest that will do.
    private const int Context = 32;
    private const int LeastContext = 12;

    // The most rows that a state may take to follow an input to rest, or out of it.
    private const int Settling = 20;

    // The level of a run-length test, in which each repeat is a Bernoulli trial at the rate seen beside the run.
    private const double Significance = 1e-12;

    /// <summary>Calls back with each stuck range, which the callback may replace by NaN.</summary>
    public static void Find(Window window, int state, Action<RowRange> drop)
    {
        for (int row = 0; row + ShortestRun <= window.Count; row++)
        {
            if (window.Step(state, row + 1) == 0)
            {
                var run = window.Plateau(state, row);
                if (run.Length >= ShortestRun && IsStuck(window, state, run))
                {
                    drop(run);
                }

                row = run.Last;
            }
        }
    }

    private static bool IsStuck(Window window, int state, RowRange run)
    {
        // The steps into and out of the run are left out, since a sensor may stick at any value.
        var before = Steps(window, state, run.First - 1, -1);
        var after = Steps(window, state, run.Last + 2, 1);
        var rests = window.Inputs.Select(input => window.Plateau(input, run.First)).Where(rest => Spans(rest, run));

        // With little noise, a state really stops when an input does, and wakes when an input does. An input that stops in the
        // very same row as a noisy state has frozen too, or is fed by this sensor.
        return (IsNoisy(before, run) && !rests.Any(rest => rest.First >= run.First - Settling && rest.First < run.First))
            || (StopsDead(before, run) && !IsNoisy(before, run) && !rests.Any(rest => rest.First >= run.First - Settling))
            || (IsNoisy(after, run) && !rests.Any(rest => rest.Last <= run.Last + 1));
    }

    /// <summary>Whether an input rests for as long as a run lasts, give or take a delay.</summary>
    private static bool Spans(RowRange rest, RowRange run) =>
        rest.Last >= Math.Max(run.Last - Settling, run.First + (run.Length / 4));

    /// <summary>The steps from a row onward in one direction, the nearest first.</summary>
    private static List<double> Steps(Window window, int state, int row, int direction)
    {
        List<double> steps = [];
        for (int k = 0; k < Context && window.Joins(row - direction, row + (k * direction)); k++)
        {
            if (window.Step(state, row + (k * direction)) is var step and not double.NaN)
            {
                steps.Add(step);
            }
        }

        return steps;
    }

    private static bool IsTooLong(List<double> steps, RowRange run)
    {
        double repeatRate = (steps.Count(step => step == 0) + 1.0) / (steps.Count + 2);
        return steps.Count >= LeastContext && Math.Pow(repeatRate, run.Length - 1) < Significance;
    }

    /// <summary>Whether it often turns round by more than its quantum. Flicker between two levels ca genuinely stop.</summary>
    private static bool IsNoisy(List<double> steps, RowRange run)
    {
        double quantum = Quantum(steps);
        int turns = steps
            .Zip(steps.Skip(1))
            .Count(pair => pair.First * Math.Sign(pair.Second) < 0 && Math.Abs(pair.First - pair.Second) > 2.5 * quantum);
        return 5 * turns >= steps.Count && IsTooLong(steps, run);
    }

    /// <summary>Whether it was moving, in every row or by several quanta, and did not slow down before it stopped.</summary>
    private static bool StopsDead(List<double> steps, RowRange run)
    {
        if (!IsTooLong(steps, run))
        {
            return false;
        }

        double quantum = Quantum(steps);
        bool wasMoving = !steps.Take(Context / 2).Contains(0)
            || 2 * steps.Count(step => Math.Abs(step) > 1.5 * quantum) > steps.Count;
        return wasMoving && 3.01 * steps.Take(4).Average(Math.Abs) > steps.Average(Math.Abs);
    }

    private static double Quantum(List<double> steps) => steps.Select(Math.Abs).Where(step => step > 0).DefaultIfEmpty().Min();
}
