using MalspiGen.ModelBased.Identification;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Experiments.Predictions;

/// <summary>Hold-out validation: a model of the first half of a log predicts the second, from the logged inputs.</summary>
internal sealed class HeldOutPrediction
{
    /// <summary>The horizon of a simulation that is never put back on the data within an episode.</summary>
    public const int Free = int.MaxValue;

    public const int SeveralSteps = 10;

    private const int KeptSteps = 300;

    // The multiplications that one horizon may take, unless the kept steps need more.
    private const double MostWork = 1e8;

    private readonly RunningStatistics[] statistics;
    private readonly Dictionary<int, Forecast> forecasts;
    private readonly ArxSimulator past;

    // The steps at the start of an episode that are not predicted.
    private readonly int warmUp;

    private HeldOutPrediction(FittedModel fitted, ArxModel model, int states)
    {
        statistics = [.. Enumerable.Range(0, states).Select(_ => new RunningStatistics())];
        warmUp = model.Order;
        Reach = model.Estimates.Max(estimate => estimate.Form.Reach);
        past = ArxSimulator.OnData(fitted, model);
        forecasts = Horizons.ToDictionary(horizon => horizon, _ => new Forecast(fitted, model, states));
    }

    public static int[] Horizons { get; } = [1, SeveralSteps, Free];

    /// <summary>About how many steps back the model looks.</summary>
    public int Reach { get; }

    /// <summary>The transitions that were predicted.</summary>
    public long Steps { get; private set; }

    /// <summary>For each of the first predictions, the number of its transition in the log, and the readings after it.</summary>
    public List<(long Number, double[] Readings)> Measured { get; } = [];

    /// <summary>Null if the first half cannot fit some agent, or the second has nothing to predict.</summary>
    /// <param name="fitted">The fit to the whole log.</param>
    /// <param name="transitions">That log.</param>
    /// <param name="states">How many of the network's first states to score.</param>
    public static HeldOutPrediction? Of(FittedModel fitted, IEnumerable<Transition> transitions, int states)
    {
        if (FitFirstHalf(fitted) is not { } model)
        {
            return null;
        }

        long middle = model.Estimates.Max(estimate => fitted[estimate.Layout.Agent].MomentsFor(estimate.Form).Middle);
        var prediction = new HeldOutPrediction(fitted, model, states);
        prediction.Run(transitions, middle, Math.Max(KeptSteps, MostWork / ArxSimulator.Work(model)));
        return prediction.Steps > 1 ? prediction : null;
    }

    /// <summary>100 (1 − ‖y − ŷ‖ / ‖y − ȳ‖): 100 for a perfect prediction, and 0 for one no better than the mean.</summary>
    public double Fit(int horizon, int state) =>
        100 * (1 - Math.Sqrt(forecasts[horizon].SquaredErrors[state] / Steps / statistics[state].PopulationVariance));

    /// <summary>What was predicted for each of <see cref="Measured"/>.</summary>
    public IEnumerable<double> Predicted(int horizon, int state) => forecasts[horizon].Kept.Select(readings => readings[state]);

    private static ArxModel? FitFirstHalf(FittedModel fitted)
    {
        var model = new ModelVariant(fitted).Weighted(1, 0);
        return model.Estimates.Zip(fitted.Best.Estimates, IsCopy).Contains(true) ? null : model;

        // An agent that the half cannot fit gets the best fit's coefficients, which have seen the held-out data.
        static bool IsCopy(ArxEstimate half, ArxEstimate best) => best.Coefficients.Row(0).StartsWith(half.Coefficients.Row(0));
    }

    private void Run(IEnumerable<Transition> transitions, long middle, double mostSteps)
    {
        long number = 0;
        long age = 0;
        long elapsed = 0;
        long? episode = null;
        foreach (var transition in transitions.TakeWhile(_ => Steps < mostSteps))
        {
            age = transition.Episode == episode ? age + 1 : 0;
            episode = transition.Episode;
            if (age == 0)
            {
                past.RestAt(transition.State.Span, transition.Inputs.Span);
            }

            past.Push(transition.State.Span, transition.Inputs.Span);
            if (number >= middle && age >= warmUp)
            {
                elapsed = age == warmUp || Steps == 0 ? 0 : elapsed + 1;
                Add(transition, number, elapsed);
            }

            number++;
        }
    }

    private void Add(Transition transition, long number, long elapsed)
    {
        var next = transition.NextState.Span[..statistics.Length];
        foreach (var (horizon, forecast) in forecasts)
        {
            forecast.Advance(transition, restartFrom: elapsed % horizon == 0 ? past : null);
        }

        for (int state = 0; state < next.Length; state++)
        {
            statistics[state].Push(next[state]);
        }

        if (Steps++ < KeptSteps)
        {
            Measured.Add((number, next.ToArray()));
        }
    }

    private sealed class Forecast(FittedModel fitted, ArxModel model, int states)
    {
        private readonly ArxSimulator simulator = ArxSimulator.OnData(fitted, model);
        private readonly double[] readings = new double[fitted.Network.StateCount];

        public double[] SquaredErrors { get; } = new double[states];

        public List<double[]> Kept { get; } = [];

        public void Advance(Transition transition, ArxSimulator? restartFrom)
        {
            if (restartFrom is null)
            {
                simulator.Push(readings, transition.Inputs.Span);
            }
            else
            {
                simulator.CopyFrom(restartFrom);
            }

            simulator.Predict(readings);
            for (int state = 0; state < states; state++)
            {
                SquaredErrors[state] += Math.Pow(readings[state] - transition.NextState.Span[state], 2);
            }

            if (Kept.Count < KeptSteps)
            {
                Kept.Add(readings[..states]);
            }
        }
    }
}
